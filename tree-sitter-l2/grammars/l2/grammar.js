// L1 and L2. A body after `do` or `else` is read greedily; whoever lowers the tree cuts it short.
const { LEVEL, OPERATOR_WORDS, T, binary, booleans, entry, language, spelt, store } = require('../../common/rules');

module.exports = language({
  name: 'l2',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'fi', 'while', 'do', 'done', 'od', 'fn', 'fun', 'let', 'val', 'rec',
    'in', 'end', 'skip', 'new', 'ref', 'int', 'bool', 'unit', 'intref',
  ],
  // In `fun x:int -> …` only what follows the arrow tells a type from a body.
  conflicts: $ => [[$._type, $.function_type], [$.function_type]],
  rules: {
    program: $ => optional(choice($.sequence, $.configuration)),
    configuration: $ => seq(T.openAngle, field('term', $.sequence), ',', field('store', $.store), T.closeAngle),
    store: $ => store($.entry),
    entry: $ => entry($.identifier, $._expression),

    sequence: $ => prec.right(choice($._statements, seq($._statements, ';'))),
    _statements: $ => prec.right(choice($._expression, seq($._statements, ';', $._expression))),
    _expression: $ => prec.right(choice($.assignment, $.binary, $.not, $.negation, $._operand)),
    _operand: $ => choice($.application, $.new, $._atom),
    _atom: $ => choice(
      $.identifier, $.number, $.true, $.false, $.skip, $.dereference, $.group, $.block,
      $.if, $.while, $.function, $.let,
    ),

    assignment: $ => prec.right(LEVEL.assign, seq(field('left', $._expression), T.assign, field('right', $._expression))),
    binary: $ => binary($._expression),
    not: $ => prec(LEVEL.not, seq(T.not, field('operand', $._expression))),
    negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
    application: $ => prec.left(LEVEL.apply, seq(field('function', $._operand), field('argument', $._atom))),
    new: $ => prec(LEVEL.apply, seq(spelt('new', 'ref'), field('operand', choice($._atom, $.negation, $.new)))),
    dereference: $ => seq('!', field('operand', $._atom)),
    group: $ => seq('(', $.sequence, ')'),
    block: $ => seq('{', optional($.sequence), '}'),
    skip: _ => choice('skip', seq('(', ')')),

    _body: $ => choice(prec(LEVEL.tight, $.block), $.sequence),
    if: $ => prec.right(seq(
      'if', field('test', $.sequence), 'then', field('then', $.sequence),
      'else', field('else', $._body), optional(field('closer', 'fi')),
    )),
    while: $ => prec.right(seq(
      'while', field('test', $.sequence), 'do', field('body', $._body), optional(field('closer', spelt('done', 'od'))),
    )),
    function: $ => seq(
      spelt('fn', 'fun'),
      choice(field('parameter', alias($._bare_parameter, $.parameter)), repeat1(field('parameter', $.parameter))),
      choice(T.doubleArrow, T.arrow),
      field('body', $._body),
    ),
    let: $ => prec.right(seq(
      'let', optional('val'), optional(field('rec', 'rec')), field('name', $._binder),
      repeat(field('parameter', $.parameter)), optional(seq(':', field('type', $._type))),
      T.equal, field('value', $.sequence), 'in', field('body', $._body), optional(field('closer', 'end')),
    )),
    _binder: $ => choice($.identifier, $.unit_pattern),
    unit_pattern: _ => seq('(', ')'),
    _bare_parameter: $ => seq(field('name', $._binder), ':', field('type', $._type)),
    parameter: $ => choice(field('name', $._binder), seq('(', $._bare_parameter, ')')),

    _type: $ => choice($.function_type, $._simple_type),
    _simple_type: $ => choice($.named_type, $.reference_type, seq('(', $._type, ')')),
    // A flat list: with right recursion, each arrow would cost as much as all those before it.
    function_type: $ => seq($._simple_type, repeat1(seq(T.arrow, $._simple_type))),
    reference_type: $ => choice(prec(1, seq('ref', $._simple_type)), prec(2, seq($._simple_type, 'ref'))),
    named_type: _ => choice('int', 'bool', 'unit', 'intref'),
    ...booleans,
  },
});
