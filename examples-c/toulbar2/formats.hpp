// Has toulbar2 read a file of any of the league's formats, plain or compressed.
#pragma once

#include <filesystem>
#include <fstream>

#include "rewriting.hpp"
#include "toulbar2lib.hpp"

struct File {
    std::string path, format, compression;
};

// `format` may be empty: then the suffix decides.
inline File describe(const std::string &path, std::string format) {
    const std::map<std::string, std::string> by_suffix = {{".wcsp", "wcsp"}, {".cfn", "cfn"},       {".uai", "uai"},
                                                          {".lg", "lg"},     {".qpbo", "qpbo"},     {".sparse", "qpbo"},
                                                          {".opb", "opb"},   {".lp", "lp"},         {".qap", "qap"},
                                                          {".dat", "qap"},   {".maxcut", "maxcut"}, {".mc", "maxcut"}};
    const std::map<std::string, std::string> programs = {{".gz", "gzip"}, {".bz2", "bzip2"}, {".xz", "xz"}};
    const std::filesystem::path name(path);
    const auto program = programs.find(name.extension());
    std::string suffix = (program == programs.end() ? name : name.stem()).extension();
    for (char &letter : suffix) letter = char(std::tolower(static_cast<unsigned char>(letter)));
    if (format.empty() && by_suffix.count(suffix)) format = by_suffix.at(suffix);
    if (!by_suffix.count("." + format) || by_suffix.at("." + format) != format)
        throw std::runtime_error(path + ": give --format with wcsp, cfn, uai, lg, qpbo, opb, lp, qap or maxcut");
    if (!std::ifstream(path) || std::filesystem::is_directory(name))
        throw std::runtime_error(path + ": cannot be read");
    return {path, format, program == programs.end() ? "" : program->second};
}

inline std::string contents(const File &file) {
    std::string command = (file.compression.empty() ? "cat" : file.compression + " -dc") + " < '", text;
    for (char letter : file.path) command += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    FILE *pipe = popen((command + "'").c_str(), "r");
    char block[BUFSIZ];
    while (const size_t length = pipe ? fread(block, 1, sizeof block, pipe) : 0) text.append(block, length);
    if (!pipe || pclose(pipe) != 0) throw std::runtime_error("it cannot be unpacked");
    return text;
}

inline void read_text(WeightedCSPSolver &solver, const std::string &text) {
    const std::unique_ptr<FILE, int (*)(FILE *)> copy(std::tmpfile(), std::fclose);
    if (!copy || fwrite(text.data(), 1, text.size(), copy.get()) != text.size() || fflush(copy.get()) != 0)
        throw std::runtime_error("a temporary file cannot be written");
    solver.read_wcsp(("/dev/fd/" + std::to_string(fileno(copy.get()))).c_str());
}

inline void read(WeightedCSPSolver &solver, const File &file) {
    ToulBar2::cfn = file.format == "cfn";
    ToulBar2::uai = file.format == "uai" ? 1 : file.format == "lg" ? 2 : 0;
    ToulBar2::bayesian = ToulBar2::uai != 0;
    ToulBar2::qpbo = file.format == "qpbo" || file.format == "maxcut";
    ToulBar2::opb = file.format == "opb";
    ToulBar2::lp = file.format == "lp";
    // These have whole costs. Scaled up as by default, large ones overflow, and knapsacks can propagate for minutes.
    if (ToulBar2::qpbo || ToulBar2::opb) ToulBar2::resolution = 0;
    if (ToulBar2::qpbo) {
        Terms terms(contents(file));
        if (file.format == "maxcut") terms.as_cut();
        ToulBar2::decimalPoint = terms.decimals();
        return read_text(solver, terms.qpbo());
    }
    if (file.format == "qap") return read_text(solver, assignment_as_wcsp(contents(file)));
    ToulBar2::gz = file.compression == "gzip";
    ToulBar2::bz2 = file.compression == "bzip2";
    ToulBar2::xz = file.compression == "xz";
    solver.read_wcsp(file.path.c_str());
}
