// Three, which includes One and Two.
const { OPERATOR_WORDS, T, language } = require('../../common/rules');

module.exports = language({
  name: 'three',
  keywords: [...OPERATOR_WORDS, 'if', 'then', 'else', 'let', 'val', 'in', 'end', 'fn'],
  rules: {
    ...require('../../common/functional'),
    function: $ => prec.right(seq('fn', field('parameter', $.identifier), T.doubleArrow, field('body', $._expression))),
    let: $ => seq(
      'let', optional('val'), field('name', $.identifier), T.equal, field('value', $._expression),
      'in', field('body', $._expression), 'end',
    ),
  },
});
