// WHILE, with Hoare assertions. Bodies are read greedily, and numbers and truth values share one
// kind of expression; whoever lowers the tree cuts the bodies and tells the two apart.
const {
  LEVEL, OPERATOR_WORDS, T, binary, booleans, entry, infix, language, separated, spelt, store,
} = require('../../common/rules');

module.exports = language({
  name: 'while',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'fi', 'while', 'do', 'done', 'od', 'skip', 'begin', 'end', 'forall', 'exists',
  ],
  rules: {
    program: $ => seq(optional($.heading), optional(choice(seq($.sequence, optional('.')), $.configuration, $.store))),
    heading: $ => seq('program', $.identifier, optional(seq('(', optional(separated($.identifier)), ')')), ';'),
    configuration: $ => seq(T.openAngle, field('term', $.sequence), ',', field('store', $.store), T.closeAngle),
    store: $ => store($.entry),
    entry: $ => entry($.identifier, $._expression),

    // Assertions need no semicolons, so a missing one between statements is left to the lowering too.
    sequence: $ => prec.right($._items),
    _items: $ => prec.right(choice($._item, seq($._items, choice(';', $._item)))),
    _item: $ => choice($.assignment, $.skip, $.if, $.while, $.group, $.block, $.assertion),
    assignment: $ => prec.right(seq(field('name', $.identifier), T.assign, field('value', $._expression))),
    skip: _ => 'skip',
    if: $ => prec.right(seq(
      'if', field('test', $._expression), 'then', field('then', $.sequence),
      optional(seq('else', field('else', $.sequence))), optional(field('closer', 'fi')),
    )),
    while: $ => prec.right(seq(
      'while', field('test', $._expression), optional(field('invariant', $.assertion)),
      'do', field('body', $.sequence), optional(field('closer', spelt('done', 'od'))),
    )),
    group: $ => seq('(', $.sequence, ')'),
    block: $ => choice(seq('{', $.sequence, '}'), seq('begin', $.sequence, 'end')),
    assertion: $ => seq('{', $._expression, '}'),

    _expression: $ => choice(
      $.identifier, $.number, $.true, $.false, $.bracketed, $.binary, $.not, $.negation,
      $.implication, $.quantifier, $.power, $.factorial, $.call,
    ),
    bracketed: $ => seq('(', $._expression, ')'),
    binary: $ => binary($._expression),
    not: $ => prec(LEVEL.not, seq(choice(T.not, '!'), field('operand', $._expression))),
    negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
    implication: $ => prec.right(LEVEL.implies, infix($._expression, choice(T.doubleArrow, T.arrow), $._expression)),
    quantifier: $ => prec(LEVEL.open, seq(
      field('quantifier', choice(spelt('∀', 'forall'), spelt('∃', 'exists'))),
      repeat1(seq(field('name', $.identifier), optional(','))), '.', field('body', $._expression),
    )),
    power: $ => prec.right(LEVEL.power, infix($._expression, '^', $._expression)),
    factorial: $ => prec(LEVEL.tight, seq(field('operand', $._expression), '!')),
    call: $ => prec(LEVEL.tight, seq(
      field('function', $.identifier), '(', separated(field('argument', $._expression)), ')',
    )),
    ...booleans,
  },
});
