// Lets a scanner read the tokens after a word, to decide what that word is.
//
// A scanner reads its word with `read_word`, and then calls `next` as often as it needs. Those later tokens do not
// become part of the word: tree-sitter goes back to the end of the word, and reads them again.
#include <string.h>

#include "scanner.h"

typedef struct {
  TSLexer *lexer;
  // The current token, in UTF-8. It is empty at the end of the text. A long name is cut, but no keyword is so long.
  char text[24];
  // Whether the token is a name, a keyword, a numeral or a string, and not a symbol.
  bool is_word;
} Ahead;

// The symbols of more than one character, with the openers of comments.
#define LONG_SYMBOLS "|-> --> ->> ==> := :: => -> <= >= == != <> && || /\\ \\/ <- |> (* /* // --"

// Whether `c` can be inside a name or a numeral. Outside ASCII, it is enough to exclude the blocks of Unicode that
// hold the grammars' symbols, because a program with any other symbol has a syntax error anyway.
static bool is_in_word(int32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '\'';
  bool is_in_symbol_block = (c >= 0x2190 && c <= 0x2BFF) || c == 0x3008 || c == 0x3009;
  return !is_space(c) && !is_in_symbol_block && c != L'λ' && c != L'¬' && c != L'·' && c != L'×' && c != L'÷' && c != L'–';
}

// Whether `text` is an item of `list`, whose items are separated by spaces. Unless `whole`, it may only start one.
static bool is_listed(const char *text, const char *list, bool whole) {
  size_t length = strlen(text);
  const char *end = list + strlen(list);
  for (const char *item = list; length > 0 && (item = memchr(item, text[0], end - item)); item++) {
    bool starts_item = (item == list || item[-1] == ' ') && strncmp(item, text, length) == 0;
    if (starts_item && (!whole || item[length] == ' ' || item[length] == '\0')) return true;
  }
  return false;
}

// Whether the current token is one of those in `list`, as in `is(ahead, "; ) end")`.
static bool is(const Ahead *ahead, const char *list) { return is_listed(ahead->text, list, true); }

static bool is_at_end(const Ahead *ahead) { return ahead->text[0] == '\0'; }

// Adds the next character to the current token.
static void take(Ahead *ahead) {
  static const unsigned char FIRST_BYTE[] = {0x00, 0xC0, 0xE0, 0xF0};
  int32_t c = ahead->lexer->lookahead > 0 ? ahead->lexer->lookahead : 0xFFFD;
  size_t length = strlen(ahead->text);
  int more_bytes = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
  if (length + more_bytes + 1 < sizeof ahead->text) {
    ahead->text[length++] = (char)(FIRST_BYTE[more_bytes] | (c >> (6 * more_bytes)));
    while (more_bytes-- > 0) ahead->text[length++] = (char)(0x80 | ((c >> (6 * more_bytes)) & 0x3F));
    ahead->text[length] = '\0';
  }
  ahead->lexer->advance(ahead->lexer, false);
}

// Whether the next character would continue the current symbol, as `=` continues `:`.
static bool continues_symbol(const Ahead *ahead) {
  int32_t c = ahead->lexer->lookahead;
  char longer[sizeof ahead->text + 1] = {0};
  size_t length = strlen(ahead->text);
  memcpy(longer, ahead->text, length);
  longer[length] = (char)c;
  return c > ' ' && c < 0x80 && is_listed(longer, LONG_SYMBOLS, false);
}

// Moves to the next `c` on this line, or else to the end of the line.
static void move_to(TSLexer *lexer, int32_t c) {
  while (!lexer->eof(lexer) && lexer->lookahead != c && lexer->lookahead != '\n') lexer->advance(lexer, false);
}

// Reads one token, or the opener of a comment.
static void read_token(Ahead *ahead) {
  TSLexer *lexer = ahead->lexer;
  int32_t first = lexer->lookahead;
  ahead->text[0] = '\0';
  ahead->is_word = is_in_word(first) || first == '"';
  if (lexer->eof(lexer)) return;
  take(ahead);
  if (first == '\'' || first == '"') {
    move_to(lexer, first);
    eat(lexer, first);
  } else if (first >= '0' && first <= '9') {
    while (lexer->lookahead >= '0' && lexer->lookahead <= '9') take(ahead);
  } else {
    while (ahead->is_word ? is_in_word(lexer->lookahead) : continues_symbol(ahead)) take(ahead);
  }
}

// If the current token opens a comment, this moves past the comment and returns true.
static bool finish_comment(Ahead *ahead) {
  TSLexer *lexer = ahead->lexer;
  if (is(ahead, "(*")) {
    finish_nested_comment(lexer);
  } else if (is(ahead, "/*")) {
    for (bool after_star = false; !lexer->eof(lexer) && !(after_star && eat(lexer, '/'));) {
      after_star = lexer->lookahead == '*';
      lexer->advance(lexer, false);
    }
  } else if (is(ahead, "# //") || (is(ahead, "--") && (is_space(lexer->lookahead) || lexer->lookahead == '-'))) {
    move_to(lexer, '\n');
  } else {
    return false;
  }
  return true;
}

// Moves to the next token, past white space and comments.
static void next(Ahead *ahead) {
  do {
    while (is_space(ahead->lexer->lookahead)) ahead->lexer->advance(ahead->lexer, false);
    read_token(ahead);
  } while (!ahead->is_word && finish_comment(ahead));
}

// Reads the word that the scanner must decide on. A token that the scanner returns will end where this word ends.
static Ahead read_word(TSLexer *lexer) {
  Ahead ahead = {lexer};
  read_token(&ahead);
  lexer->mark_end(lexer);
  return ahead;
}
