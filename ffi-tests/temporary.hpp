// A file of a test's own, which goes when the test is done with it.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

#include "check.h"

class Temporary {
public:
    explicit Temporary(const std::string &suffix = "")
        : path_(std::filesystem::temp_directory_path() / ("lowbound-XXXXXX" + suffix)) {
        CHECK(close(mkstemps(path_.data(), int(suffix.size()))) == 0);
    }
    Temporary(const Temporary &) = delete;
    ~Temporary() { unlink(path()); }
    const char *path() const { return path_.c_str(); }

private:
    std::string path_;
};
