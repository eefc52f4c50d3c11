// The expressions that Lambda and Three have in common. Each adds its own `function` and `let`.
const { LEVEL, T, binary, booleans } = require('./rules');

module.exports = {
  program: $ => optional($._expression),
  _expression: $ => prec.right(choice($.binary, $.not, $.negation, $._operand)),
  _operand: $ => choice($.application, $._atom),
  _atom: $ => choice($.identifier, $.number, $.true, $.false, $.group, $.if, $.function, $.let),
  binary: $ => binary($._expression),
  not: $ => prec(LEVEL.not, seq(T.not, field('operand', $._expression))),
  negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
  application: $ => prec.left(LEVEL.apply, seq(field('function', $._operand), field('argument', $._atom))),
  group: $ => seq('(', $._expression, ')'),
  if: $ => prec.right(seq(
    'if', field('test', $._expression), 'then', field('then', $._expression), 'else', field('else', $._expression),
  )),
  ...booleans,
};
