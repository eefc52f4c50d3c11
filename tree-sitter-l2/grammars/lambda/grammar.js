// Lambda.
const { OPERATOR_WORDS, T, language } = require('../../common/rules');

module.exports = language({
  name: 'lambda',
  keywords: [...OPERATOR_WORDS, 'if', 'then', 'else', 'let', 'in', 'fun'],
  rules: {
    ...require('../../common/functional'),
    function: $ => prec.right(seq(
      choice(
        seq(T.lambda, repeat1(field('parameter', $.identifier)), choice('.', T.arrow)),
        seq('fun', repeat1($._parameter), T.arrow),
      ),
      field('body', $._expression),
    )),
    _parameter: $ => choice(field('parameter', $.identifier), seq('(', field('parameter', $.identifier), ')')),
    let: $ => prec.right(seq(
      'let', field('name', $.identifier), T.equal, field('value', $._expression), 'in', field('body', $._expression),
    )),
  },
});
