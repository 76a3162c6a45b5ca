/* tally: counts the words of a text. A small library to try hbind on. */
#ifndef TALLY_H
#define TALLY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TALLY_VERSION "1.2.0"

/** Count "The" and "the" as one word. */
#define TALLY_FOLD_CASE (1 << 4)
/** Leave out words that start with a digit. */
#define TALLY_SKIP_NUMBERS (1 << 5)
/** What suits most prose. */
#define TALLY_DEFAULTS (TALLY_FOLD_CASE | TALLY_SKIP_NUMBERS)

/** The words of the texts that were added so far. */
typedef struct tally tally;

typedef uint32_t tally_count;

typedef enum {
    TALLY_OK,        /**< It worked. */
    TALLY_NOT_FOUND, /**< No text had that word. */
    TALLY_NO_MEMORY = -1
} tally_status;

/** What is known about one word. */
typedef struct tally_word {
    char initial;          /**< Its first letter. */
    const char *text;      /**< Valid until tally_free(). */
    tally_count count;     /**< How often it occurred. */
    unsigned length : 12;  /**< In bytes. */
    unsigned is_first : 1; /**< It opened the first text. */
    double share;          /**< Of all words, from 0 to 1. */
    bool is_unique;        /**< It occurred only once. */
} tally_word;

/** A word's share as a percentage. */
#define TALLY_PERCENT(word) ((word)->share * 100)

/** Starts an empty tally. Returns NULL if there is no memory. */
tally *tally_new(int flags);

/** Counts the words of a text, which is not kept. */
tally_status tally_add(tally *t, const char *text);

/** How many different words there are. */
size_t tally_size(const tally *t);

/** Fills in what is known about a word. */
tally_status tally_find(const tally *t, const char *text, tally_word *word);

/** Frees the tally and its words. */
void tally_free(tally *t);

#endif
