// L1 and L2. A body after `do` or `else` is read greedily; whoever lowers the tree cuts it short.
// So is all that follows a `while` without `do`.
//
// `fst`, `match` and the other words that are not among the `keywords` may also be names. Only scope can tell, so
// semtui respells those that are names before it parses.
const {
  OPERATOR_WORDS, T, booleans, comparison, entry, infix, language, product, separated, spelt, store, sum,
} = require('../../common/rules');

/** Binding strength, loosest first. */
const LEVEL = Object.fromEntries(
  ['assign', 'pipe', 'or', 'and', 'not', 'compare', 'cons', 'add', 'multiply', 'negate', 'apply', 'tight']
    .map((name, index) => [name, index + 1]),
);
const OPERATORS = [
  [LEVEL.or, T.or], [LEVEL.and, T.and], [LEVEL.compare, comparison], [LEVEL.add, sum], [LEVEL.multiply, product],
];
const CONS = spelt('::', '∷');
const ARROW = choice(T.doubleArrow, T.arrow);
const TYPE_FORMER = choice('list', 'maybe');
const END = optional(field('closer', 'end'));
const loopBody = $ => seq('do', field('body', $._body), optional(field('closer', spelt('done', 'od'))));
const prefixed = $ => field('operand', choice($._atom, $.negation, $.new, $.primitive));

module.exports = language({
  name: 'l2',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'fi', 'while', 'do', 'done', 'od', 'fn', 'fun', 'let', 'val', 'rec',
    'in', 'end', 'skip', 'new', 'ref', 'int', 'bool', 'unit', 'intref',
  ],
  // In `fun x:int -> …` only what follows the arrow tells a type from a body.
  // After `⟨e,` only the end of the text tells a store from the second half of a pair.
  conflicts: $ => [
    [$._type, $.function_type], [$.function_type], [$.store, $.block], [$.store, $.list],
  ],
  rules: {
    program: $ => optional(choice($.sequence, $.configuration)),
    configuration: $ => prec.dynamic(
      1, seq(T.openAngle, field('term', $.sequence), ',', field('store', $.store), T.closeAngle),
    ),
    store: $ => store($.entry),
    entry: $ => entry(choice($.identifier, alias(TYPE_FORMER, $.identifier)), $._expression),

    sequence: $ => prec.right(choice($._statements, seq($._statements, ';'))),
    _statements: $ => prec.right(choice($._expression, seq($._statements, ';', $._expression))),
    _expression: $ => prec.right(choice($.assignment, $.pipe, $.binary, $.cons, $.not, $.negation, $._operand)),
    _operand: $ => choice($.application, $.new, $.primitive, $.read, $._atom),
    _atom: $ => choice(
      $.identifier, $.number, $.true, $.false, $.skip, $.dereference, $.group, $.block,
      $.if, $.while, $.function, $.let,
      alias(TYPE_FORMER, $.identifier), $.pair, $.list, $.empty, $.raise, $.match, $.try, $.for,
    ),

    assignment: $ => prec.right(LEVEL.assign, seq(field('left', $._expression), T.assign, field('right', $._expression))),
    pipe: $ => prec.left(LEVEL.pipe, infix($._expression, '|>', $._expression)),
    binary: $ => choice(
      ...OPERATORS.map(([level, operator]) => prec.left(level, infix($._expression, operator, $._expression))),
    ),
    cons: $ => prec.right(LEVEL.cons, infix($._expression, CONS, $._expression)),
    not: $ => prec(LEVEL.not, seq(T.not, field('operand', $._expression))),
    negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
    application: $ => prec.left(LEVEL.apply, seq(field('function', $._operand), field('argument', $._atom))),
    new: $ => prec(LEVEL.apply, seq(spelt('new', 'ref'), prefixed($))),
    primitive: $ => prec(LEVEL.apply, seq(
      field('keyword', choice('fst', 'snd', spelt('hd', 'head'), spelt('tl', 'tail'), 'isempty', 'just', 'print')),
      prefixed($),
    )),
    read: $ => seq('read', $.skip),
    dereference: $ => seq('!', field('operand', $._atom)),
    group: $ => seq('(', $.sequence, ')'),
    block: $ => seq('{', optional($.sequence), '}'),
    skip: _ => choice('skip', seq('(', ')')),
    pair: $ => choice(
      seq('(', $.sequence, ',', separated($.sequence), ')'),
      seq(spelt('⟨', '〈'), $.sequence, ',', $.sequence, spelt('⟩', '〉')),
    ),
    list: $ => prec.right(choice(seq('[', separated($.sequence), ']'), seq('[', ']', optional($._annotation)))),
    empty: $ => prec.right(seq(field('keyword', choice('nil', 'nothing')), optional($._annotation))),
    _annotation: $ => seq(':', field('type', $._product_type)),
    raise: _ => 'raise',

    _body: $ => choice(prec(LEVEL.tight, $.block), $.sequence),
    if: $ => prec.right(seq(
      'if', field('test', $.sequence), 'then', field('then', $.sequence),
      'else', field('else', $._body), optional(field('closer', 'fi')),
    )),
    while: $ => prec.right(seq('while', field('test', $.sequence), optional(loopBody($)))),
    for: $ => prec.right(seq('for', field('head', $.group), choice(loopBody($), field('body', choice($.group, $.block))))),
    try: $ => prec.right(seq('try', field('operand', $.sequence), 'with', field('body', $._body), END)),
    match: $ => prec.right(seq(
      'match', field('operand', $.sequence), 'with', optional('|'),
      field('pattern', $.pattern), ARROW, field('arm', $.sequence), '|',
      field('pattern', $.pattern), ARROW, field('arm', $._body), END,
    )),
    pattern: $ => choice(
      field('keyword', choice('nil', 'nothing')),
      seq(field('keyword', '['), ']'),
      seq(field('keyword', 'just'), choice($.identifier, seq('(', $.identifier, ')'))),
      seq($.identifier, field('keyword', CONS), $.identifier),
      $.identifier,
      seq('(', $.pattern, ')'),
    ),
    function: $ => seq(
      spelt('fn', 'fun'),
      choice(field('parameter', alias($._bare_parameter, $.parameter)), repeat1(field('parameter', $.parameter))),
      ARROW,
      field('body', $._body),
    ),
    let: $ => prec.right(seq(
      'let', optional('val'), optional(field('rec', 'rec')), field('name', $._binder),
      repeat(field('parameter', $.parameter)), optional(seq(':', field('type', $._type))),
      T.equal, field('value', $.sequence), 'in', field('body', $._body), END,
    )),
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
    // A flat list: with right recursion, each arrow would cost as much as all those before it.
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
