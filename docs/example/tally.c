#include "tally.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_WORD 4095

struct entry {
    struct entry *next;
    tally_count count;
    char text[];
};

struct tally {
    int flags;
    size_t size, total;
    struct entry *entries; /* The newest first. */
};

static char folded(const tally *t, char letter) {
    return t->flags & TALLY_FOLD_CASE ? tolower((unsigned char)letter) : letter;
}

static struct entry *entry_for(const tally *t, const char *text, size_t length) {
    for (struct entry *entry = t->entries; entry; entry = entry->next) {
        size_t same = 0;
        while (same < length && entry->text[same] == folded(t, text[same])) same++;
        if (same == length && entry->text[same] == '\0') return entry;
    }
    return NULL;
}

static tally_status count_word(tally *t, const char *text, size_t length) {
    struct entry *entry = entry_for(t, text, length);
    if (!entry) {
        if (!(entry = calloc(1, sizeof *entry + length + 1))) return TALLY_NO_MEMORY;
        for (size_t i = 0; i < length; i++) entry->text[i] = folded(t, text[i]);
        entry->next = t->entries;
        t->entries = entry;
        t->size++;
    }
    entry->count++;
    t->total++;
    return TALLY_OK;
}

tally *tally_new(int flags) {
    tally *t = calloc(1, sizeof *t);
    if (t) t->flags = flags;
    return t;
}

tally_status tally_add(tally *t, const char *text) {
    while (*text) {
        size_t length = 0;
        while (length < LONGEST_WORD && isalnum((unsigned char)text[length])) length++;
        bool is_skipped = length == 0 || (t->flags & TALLY_SKIP_NUMBERS && isdigit((unsigned char)*text));
        if (!is_skipped && count_word(t, text, length) != TALLY_OK) return TALLY_NO_MEMORY;
        text += length ? length : 1;
    }
    return TALLY_OK;
}

size_t tally_size(const tally *t) { return t->size; }

tally_status tally_find(const tally *t, const char *text, tally_word *word) {
    const struct entry *entry = entry_for(t, text, strlen(text));
    if (!entry) return TALLY_NOT_FOUND;
    *word = (tally_word){
        .initial = entry->text[0],
        .text = entry->text,
        .count = entry->count,
        .length = strlen(entry->text),
        .is_first = entry->next == NULL,
        .share = (double)entry->count / t->total,
        .is_unique = entry->count == 1,
    };
    return TALLY_OK;
}

void tally_free(tally *t) {
    for (struct entry *entry = t->entries, *next; entry; entry = next) {
        next = entry->next;
        free(entry);
    }
    free(t);
}
