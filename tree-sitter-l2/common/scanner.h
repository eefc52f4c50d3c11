// Scans (* … *), which nests and so is no regular expression.
#include "tree_sitter/parser.h"

static bool is_space(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200D) ||
         c == 0x202F || c == 0x205F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

static bool eat(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

static bool scan_nested_comment(TSLexer *lexer) {
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  if (!eat(lexer, '(') || !eat(lexer, '*')) return false;
  for (unsigned depth = 1; depth > 0;) {
    if (lexer->eof(lexer)) return false;
    if (eat(lexer, '(')) depth += eat(lexer, '*');
    else if (eat(lexer, '*')) depth -= eat(lexer, ')');
    else lexer->advance(lexer, false);
  }
  lexer->result_symbol = 0;
  return true;
}

#define DEFINE_SCANNER(name)                                                                                  \
  void *tree_sitter_##name##_external_scanner_create(void) { return NULL; }                                   \
  void tree_sitter_##name##_external_scanner_destroy(void *state) {}                                          \
  unsigned tree_sitter_##name##_external_scanner_serialize(void *state, char *buffer) { return 0; }           \
  void tree_sitter_##name##_external_scanner_deserialize(void *state, const char *buffer, unsigned length) {} \
  bool tree_sitter_##name##_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {           \
    return scan_nested_comment(lexer);                                                                        \
  }
