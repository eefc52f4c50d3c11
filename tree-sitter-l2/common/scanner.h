// The part of the external scanner that every grammar has. It scans `(* … *)`, which nests, so that no regular
// expression can describe it.
#include "tree_sitter/parser.h"

// `language` in rules.js makes the comment the first external token of every grammar.
enum { NESTED_COMMENT };

static bool is_space(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200D) ||
         c == 0x202F || c == 0x205F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

// Moves past the character `c`, if it is next.
static bool eat(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

// Moves the start of the token past any white space.
static void skip_spaces(TSLexer *lexer) {
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
}

// Moves past a comment whose `(*` has been read. Returns false if the comment never ends.
static bool finish_nested_comment(TSLexer *lexer) {
  for (unsigned depth = 1; depth > 0;) {
    if (lexer->eof(lexer)) return false;
    if (eat(lexer, '(')) depth += eat(lexer, '*');
    else if (eat(lexer, '*')) depth -= eat(lexer, ')');
    else lexer->advance(lexer, false);
  }
  return true;
}

static bool scan_nested_comment(TSLexer *lexer, const bool *valid) {
  skip_spaces(lexer);
  lexer->result_symbol = NESTED_COMMENT;
  return eat(lexer, '(') && eat(lexer, '*') && finish_nested_comment(lexer);
}

// Defines the five functions that tree-sitter calls, for a scanner that keeps no state.
#define DEFINE_SCANNER(name, scanner)                                                                         \
  void *tree_sitter_##name##_external_scanner_create(void) { return NULL; }                                   \
  void tree_sitter_##name##_external_scanner_destroy(void *state) {}                                          \
  unsigned tree_sitter_##name##_external_scanner_serialize(void *state, char *buffer) { return 0; }           \
  void tree_sitter_##name##_external_scanner_deserialize(void *state, const char *buffer, unsigned length) {} \
  bool tree_sitter_##name##_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {           \
    return scanner(lexer, valid);                                                                             \
  }
