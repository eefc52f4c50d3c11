// L1 and L2. The grammar lets a body after `do` or `else` take every statement that follows, and so does a `while`
// without `do`. semtui then cuts the body short: see src/kernel/syntax/bodies.rs.
//
// To add a construct:
// 1. Write its rule, and list it in `_atom`. A word that takes one operand, like `fst`, needs no rule: add it to
//    `PRIMITIVES`. It then binds as tightly as an application, and is highlighted as a keyword.
// 2. Add its word to `WORDS` in src/lang/l2/parse/names.rs, which makes it a name wherever the program binds it or
//    assigns to it. Do not add it to `keywords`, because programs may already use that word as a name.
// 3. If you wrote a rule, add the word to queries/highlights.scm. Add an example to test/corpus. Then run
//    `tree-sitter-l2/generate l2`.
// 4. Lower the new node in src/lang/l2/parse.
const {
  LEVEL, OPERATOR_WORDS, T, binary, booleans, entry, infix, language, separated, spelled, store,
} = require('../../common/rules');

const CONS = spelled('::', '∷');
const ARROW = choice(T.doubleArrow, T.arrow);
const TYPE_FORMER = choice('list', 'maybe');
/** The words that take one operand, as in `fst e`. */
const PRIMITIVES = ['fst', 'snd', 'hd', 'head', 'tl', 'tail', 'isempty', 'just', 'print'];
/** These words are names if their construct does not follow, as in `hd + 1`. */
const wordAsName = $ => alias(choice(...PRIMITIVES, 'read', 'for', TYPE_FORMER), $.identifier);
const END = optional(field('closer', 'end'));
const loopBody = $ => seq('do', field('body', $._body), optional(field('closer', spelled('done', 'od'))));
const prefixed = $ => field('operand', choice($._atom, $.negation, $.new, $.primitive));

module.exports = language({
  name: 'l2',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'fi', 'while', 'do', 'done', 'od', 'fn', 'fun', 'let', 'val', 'rec',
    'in', 'end', 'skip', 'new', 'ref', 'int', 'bool', 'unit', 'intref',
  ],
  // In each of these places, the parser follows two readings until one of them fails.
  conflicts: $ => [
    // In `fun x:int -> …`, a type or the body may follow the arrow.
    [$._type, $.function_type], [$.function_type],
    // After `⟨e,` may come a store, or the second half of a pair.
    [$.store, $.block], [$.store, $.list],
    // `read (` may start `read ()`, or apply a function called `read`.
    [$.read, $._atom],
  ],
  rules: {
    program: $ => optional(choice($.sequence, $.configuration)),
    configuration: $ => prec.dynamic(
      1, seq(T.openAngle, field('term', $.sequence), ',', field('store', $.store), T.closeAngle),
    ),
    store: $ => store($.entry),
    entry: $ => entry(choice($.identifier, wordAsName($)), $._expression),

    sequence: $ => prec.right(choice($._statements, seq($._statements, ';'))),
    _statements: $ => prec.right(choice($._expression, seq($._statements, ';', $._expression))),
    _expression: $ => prec.right(choice($.assignment, $.pipe, $.binary, $.cons, $.not, $.negation, $._operand)),
    _operand: $ => choice($.application, $.new, $.primitive, $.read, $._atom),
    _atom: $ => choice(
      $.identifier, $.number, $.true, $.false, $.skip, $.dereference, $.group, $.block,
      $.if, $.while, $.function, $.let,
      wordAsName($), $.pair, $.list, $.empty, $.raise, $.match, $.try, $.for,
    ),

    assignment: $ => prec.right(LEVEL.assign, seq(field('left', $._expression), T.assign, field('right', $._expression))),
    pipe: $ => prec.left(LEVEL.pipe, infix($._expression, '|>', $._expression)),
    binary: $ => binary($._expression),
    cons: $ => prec.right(LEVEL.cons, infix($._expression, CONS, $._expression)),
    not: $ => prec(LEVEL.not, seq(T.not, field('operand', $._expression))),
    negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
    application: $ => prec.left(LEVEL.apply, seq(field('function', $._operand), field('argument', $._atom))),
    new: $ => prec(LEVEL.apply, seq(spelled('new', 'ref'), prefixed($))),
    primitive: $ => prec(LEVEL.apply, seq(field('keyword', choice(...PRIMITIVES)), prefixed($))),
    read: $ => prec.dynamic(1, seq('read', $.skip)),
    dereference: $ => seq('!', field('operand', $._atom)),
    group: $ => seq('(', $.sequence, ')'),
    block: $ => seq('{', optional($.sequence), '}'),
    skip: _ => choice('skip', seq('(', ')')),
    pair: $ => choice(
      seq('(', $.sequence, ',', separated($.sequence), ')'),
      seq(spelled('⟨', '〈'), $.sequence, ',', $.sequence, spelled('⟩', '〉')),
    ),
    list: $ => prec.right(choice(seq('[', separated($.sequence), ']'), seq('[', ']', optional($._annotation)))),
    empty: $ => prec.right(seq(field('keyword', choice('nil', 'nothing')), optional($._annotation))),
    _annotation: $ => seq(':', field('type', $._product_type)),
    raise: _ => 'raise',

    // The part of a construct before its last body is a rule of its own, a `_head`. Otherwise tree-sitter would
    // copy its states for every set of words that can follow the body, and would take minutes to generate the parser.
    _body: $ => choice(prec(LEVEL.tight, $.block), $.sequence),
    if: $ => prec.right(seq($._if_head, field('else', $._body), optional(field('closer', 'fi')))),
    _if_head: $ => seq('if', field('test', $.sequence), 'then', field('then', $.sequence), 'else'),
    while: $ => prec.right(seq('while', field('test', $.sequence), optional(loopBody($)))),
    for: $ => prec.right(seq($._for_head, choice(loopBody($), field('body', choice($.group, $.block))))),
    _for_head: $ => prec(LEVEL.apply, seq('for', field('head', $.group))),
    try: $ => prec.right(seq($._try_head, field('body', $._body), END)),
    _try_head: $ => seq('try', field('operand', $.sequence), 'with'),
    match: $ => prec.right(seq($._match_head, field('arm', $._body), END)),
    _match_head: $ => seq(
      'match', field('operand', $.sequence), 'with', optional('|'),
      field('pattern', $.pattern), ARROW, field('arm', $.sequence), '|', field('pattern', $.pattern), ARROW,
    ),
    pattern: $ => choice(
      field('keyword', choice('nil', 'nothing')),
      seq(field('keyword', '['), ']'),
      seq(field('keyword', 'just'), choice($.identifier, seq('(', $.identifier, ')'))),
      seq($.identifier, field('keyword', CONS), $.identifier),
      $.identifier,
      seq('(', $.pattern, ')'),
    ),
    function: $ => seq($._function_head, field('body', $._body)),
    _function_head: $ => seq(
      spelled('fn', 'fun'),
      choice(field('parameter', alias($._bare_parameter, $.parameter)), repeat1(field('parameter', $.parameter))),
      ARROW,
    ),
    let: $ => prec.right(seq($._let_head, field('body', $._body), END)),
    _let_head: $ => seq(
      'let', optional('val'), optional(field('rec', 'rec')), field('name', $._binder),
      repeat(field('parameter', $.parameter)), optional(seq(':', field('type', $._type))),
      T.equal, field('value', $.sequence), 'in',
    ),
    _binder: $ => choice($.identifier, $.unit_pattern),
    unit_pattern: _ => seq('(', ')'),
    _bare_parameter: $ => seq(field('name', $._binder), ':', field('type', $._type)),
    parameter: $ => choice(field('name', $._binder), seq('(', $._bare_parameter, ')')),

    _type: $ => choice($.function_type, $._product_type),
    _product_type: $ => prec.right(choice($.product_type, $._simple_type)),
    _simple_type: $ => prec.right(
      choice(alias($.prefix_reference, $.reference_type), alias($.prefix_data, $.data_type), $._tight_type),
    ),
    _tight_type: $ => choice(
      $.named_type, alias($.postfix_reference, $.reference_type), alias($.postfix_data, $.data_type),
      seq('(', $._type, ')'),
    ),
    // This is a flat list, because with right recursion each arrow would cost as much as all those before it.
    function_type: $ => seq($._product_type, repeat1(seq(T.arrow, $._product_type))),
    product_type: $ => seq($._simple_type, T.times, $._simple_type),
    prefix_reference: $ => seq('ref', $._simple_type),
    prefix_data: $ => seq(field('former', TYPE_FORMER), $._simple_type),
    postfix_reference: $ => prec(1, seq($._tight_type, 'ref')),
    postfix_data: $ => prec(1, seq($._tight_type, field('former', TYPE_FORMER))),
    named_type: _ => choice('int', 'bool', 'unit', 'intref'),
    ...booleans,
  },
});
