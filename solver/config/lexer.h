/* The tokens of a config. What looks right to a person but is not, such as a typographic quote or
 * a Windows path, is named here with its line. */
#ifndef SOLVER_CONFIG_LEXER_H
#define SOLVER_CONFIG_LEXER_H

#include "solver/base/fault.h"

#include <stdbool.h>

typedef enum { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING, TOKEN_MARK } token_kind;

typedef struct {
    token_kind kind;
    const char *text; /* a string with its quotes */
    int length;
    size_t line;
    bool spaced; /* blanks or a comment precede it */
    bool whole;  /* a number without point and exponent */
} token;

typedef struct {
    const char *next; /* ends in NUL */
    const char *file;
    size_t line; /* 0 for a text without lines, and then it stays 0 */
} lexer;

outcome lexer_next(lexer *input, token *found, fault *why);

#endif
