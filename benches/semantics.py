"""The cost of a step under each semantics, beside L2's on the same computation, and as the run grows tenfold."""
from measure import LOOP, run

BODY = 'if y < 2 then y else f (y - 1) + f (y - 2)'
FIB = {
    'l2': f'let rec f:int -> int = (fn y:int => {BODY}) in f 60 end',
    'fun': f'letrec f = \\y. {BODY} in f 60',
    'lambda': f'(λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))) (λf. λy. {BODY}) 60',
    'three': 'let val g = fn f => fn y => %s in g g 60 end' % BODY.replace(' f (', ' f f ('),
}
SUM = {'l2': LOOP % 10**9, 'while': f'a := {10**9}; while a >= 1 do (b := b + a; a := a - 1)'}
SEMANTICS = {
    'l2': ['small-step', 'am', 'natural'], 'while': ['sos', 'natural', 'am', 'denotational'],
    'fun': ['cbv', 'cbn', 'cbv-steps', 'cbn-steps'], 'lambda': ['small-step'], 'three': ['static', 'dynamic'],
}

print(f'{"":34}{"ns a step":>10}{"against L2":>12}{"long / short":>14}')
for name, programs in [('loop', SUM), ('fib', FIB)]:
    base = None
    for language, program in programs.items():
        for semantics in SEMANTICS[language]:
            text = f'let val f = fn y => {BODY} in f 60 end' if semantics == 'dynamic' else program
            short, long = (seconds / steps * 1e9 for seconds, steps in (run(language, semantics, text, n) for n in (5 * 10**6, 5 * 10**7)))
            base = base or long
            print(f'{name:6}{language:8}{semantics:20}{long:10.1f}{long / base:12.1f}{long / short:14.1f}', flush=True)
