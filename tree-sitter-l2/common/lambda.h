// The scanner of Fun and Lambda. The word `lambda` means `λ` only if parameters and then a dot or an arrow follow it.
// So `lambda x. x` is a function, and in `let lambda = 1 in lambda + 1` the word is a name.
#include "look_ahead.h"

enum { LAMBDA_WORD = NESTED_COMMENT + 1 };

#define NOT_PARAMETERS "if then else let letrec in of and or not div mod fun lambda"

// Whether the next tokens are one or more parameters, and then a dot or an arrow. A parameter may be a tuple.
static bool has_parameters(Ahead *ahead) {
  for (unsigned depth = 0, count = 0;; count++) {
    next(ahead);
    bool is_name = ahead->is_word && !is(ahead, NOT_PARAMETERS) && !(ahead->text[0] >= '0' && ahead->text[0] <= '9');
    if (is(ahead, ". -> --> → ⟶")) return depth == 0 && count > 0;
    if (is(ahead, "( < ⟨ 〈")) depth++;
    else if (is(ahead, ") > ⟩ 〉") && depth > 0) depth--;
    else if (!is_name && !is(ahead, "<>") && !(is(ahead, ",") && depth > 0)) return false;
  }
}

static bool scan_lambda(TSLexer *lexer, const bool *valid) {
  skip_spaces(lexer);
  if (lexer->lookahead != 'l') return scan_nested_comment(lexer, valid);
  Ahead ahead = read_word(lexer);
  lexer->result_symbol = LAMBDA_WORD;
  return valid[LAMBDA_WORD] && is(&ahead, "lambda") && has_parameters(&ahead);
}
