// R's collector sees a handle as a few bytes, and so would let gigabytes of dropped ones pile up.
#include <stdint.h>
#include <time.h>

#include "glue.h"

#if __GLIBC__ > 2 || (__GLIBC__ == 2 && __GLIBC_MINOR__ >= 33)
#include <malloc.h>

static size_t bytes_in_use(void) {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}
#else
static size_t bytes_in_use(void) { return 0; }
#endif

// A collection takes about as long as it takes to fill this much.
static const size_t least_growth = 64 << 20;
// Asking the allocator can take longer than making a small handle.
static const clock_t time_between_looks = CLOCKS_PER_SEC / 200;

void collect_if_grown(void) {
    static size_t least_in_use = SIZE_MAX;
    static clock_t last_look;
    const clock_t now = clock();
    // A forked child's clock starts again.
    if (last_look <= now && now < last_look + time_between_looks) return;
    last_look = now;

    const size_t in_use = bytes_in_use();
    if (in_use < least_in_use) least_in_use = in_use;
    if (in_use - least_in_use > least_growth + least_in_use / 2) {
        R_gc();
        least_in_use = bytes_in_use();
    }
}
