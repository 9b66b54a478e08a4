// Counting the threads of this process.
#ifndef COUNT_THREADS_H
#define COUNT_THREADS_H

#include <dirent.h>

#include "check.h"

// Leaves out a thread that is ending: the kernel lists it for a moment after it is joined.
static inline int count_threads(void) {
    enum { EXITING = 4 };
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    CHECK(tasks);
    for (struct dirent *task; (task = readdir(tasks));) {
        char path[300];
        unsigned flags;
        snprintf(path, sizeof path, "/proc/self/task/%s/stat", task->d_name);
        FILE *stat = task->d_name[0] == '.' ? NULL : fopen(path, "r");
        if (!stat) continue;
        count += fscanf(stat, "%*d (%*[^)]) %*c %*d %*d %*d %*d %*d %u", &flags) == 1 && !(flags & EXITING);
        fclose(stat);
    }
    closedir(tasks);
    return count;
}

#endif
