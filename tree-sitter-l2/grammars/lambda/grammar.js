// Lambda: the λ-calculus with integers, booleans and `let`.
const { OPERATOR_WORDS, T, lambda, language } = require('../../common/rules');

module.exports = language({
  name: 'lambda',
  keywords: [...OPERATOR_WORDS, 'if', 'then', 'else', 'let', 'in', 'fun'],
  externals: $ => [$._lambda_word],
  rules: {
    ...require('../../common/functional'),
    function: $ => prec.right(seq(
      choice(
        seq(lambda($), repeat1(field('parameter', $.identifier)), choice('.', T.arrow)),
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
