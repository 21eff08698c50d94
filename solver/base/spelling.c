#include "solver/base/spelling.h"

#include "solver/base/numbers.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 48, SHORTEST_ABBREVIATION = 3 };

static bool same_letter(const char *a, const char *b)
{
    return strncasecmp(a, b, 1) == 0;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn a[0..m) into b[0..n). */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = cost[i - 1][j - 1] + !same_letter(a + i - 1, b + j - 1);
            best = smaller_count(best, smaller_count(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a + i - 1, b + j - 2) &&
                same_letter(a + i - 2, b + j - 1))
                best = smaller_count(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[m][n];
}

void spelling_offer(spelling *guess, const char *candidate)
{
    const size_t m = strnlen(guess->written, LONGEST_WORD), n = strnlen(candidate, LONGEST_WORD);
    const size_t common = smaller_count(m, n);
    size_t distance = edit_distance(guess->written, m, candidate, n);
    if (common >= SHORTEST_ABBREVIATION && strncasecmp(guess->written, candidate, common) == 0)
        distance = smaller_count(distance, 1);
    if (!guess->nearest || distance < guess->distance) {
        guess->nearest = candidate;
        guess->distance = distance;
    }
}

bool spelling_is_close(const spelling *guess)
{
    return guess->nearest && 3 * guess->distance <= strnlen(guess->written, LONGEST_WORD);
}
