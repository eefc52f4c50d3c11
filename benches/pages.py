"""The size of a page of 1,000 steps, and the time that it takes to make."""
import resource, subprocess

from measure import SEMTUI

FIB = '''let rec fib : int -> int =
  (fn n:int =>
     if n < 2 then n
     else fib (n - 1) + fib (n - 2))
in
  i := 0;
  while !i < 30 do (
    total := !total + fib (!i);
    i := !i + 1)
end'''
GROWING = 'x := 1; y := 1; a := 5;\nwhile true do (\n  t := x + y;\n  x := y;\n  y := t;\n  a := a * 3 + y\n)'

for what, program, options in [
    ('fib, small-step', FIB, '--lang l2'),
    ('fib, am', FIB, '--lang l2 -s am'),
    ('fib, natural', FIB, '--lang l2 -s natural'),
    ('growing integers, sos with natural', GROWING, '--lang while --with natural'),
]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    page = subprocess.run([SEMTUI, 'export', '-', *options.split()], input=program, capture_output=True, text=True, check=True).stdout
    print(f'{what:36}{len(page) // 1000:5} kB {sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before:5.1f} s', flush=True)
