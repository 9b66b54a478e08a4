// The two formats that toulbar2 lacks, as texts that it reads.
#pragma once

#include <map>
#include <sstream>
#include <stdexcept>
#include <vector>

// Every word of the text must be a number.
template <class Number> std::vector<Number> numbers_of(const std::string &text) {
    std::istringstream words(text);
    std::vector<Number> numbers;
    for (Number number; words >> number;) numbers.push_back(number);
    if (!words.eof()) throw std::runtime_error("word " + std::to_string(numbers.size() + 1) + " is not a fit number");
    return numbers;
}

// A graph under a line `n m`. The cut is the sum of w (x + y - 2xy), and qpbo doubles a product of two variables.
inline std::string cut_as_qpbo(const std::string &text) {
    const auto numbers = numbers_of<long double>(text);
    if (numbers.size() < 2 || numbers.size() != 2 + 3 * numbers[1])
        throw std::runtime_error("a graph is a line `n m` and then m lines `i j w`");
    const auto vertex = [&](size_t at) {
        if (numbers[at] < 1 || numbers[at] > std::min<long double>(numbers[0], INT32_MAX) || numbers[at] != int(numbers[at]))
            throw std::runtime_error("edge " + std::to_string(1 + (at - 2) / 3) + " has an end that is not a vertex");
        return int(numbers[at]);
    };
    std::map<std::pair<int, int>, long double> terms = {{{1, 1}, 0}};
    for (size_t at = 2; at < numbers.size(); at += 3) {
        const int one = vertex(at), two = vertex(at + 1);
        if (one == two) continue;
        terms[{one, one}] += numbers[at + 2];
        terms[{two, two}] += numbers[at + 2];
        terms[std::minmax(one, two)] -= numbers[at + 2];
    }
    std::ostringstream qpbo;
    qpbo.precision(18);
    qpbo << numbers[0] << " -" << terms.size() << "\n";
    for (const auto &[pair, weight] : terms) qpbo << pair.first << " " << pair.second << " " << weight << "\n";
    return qpbo.str();
}

// QAPLIB's size, perhaps a known value, and its two matrices.
inline std::string assignment_as_wcsp(const std::string &text) {
    const auto numbers = numbers_of<int64_t>(text);
    const size_t size = numbers.empty() ? 0 : size_t(numbers[0]), cells = size * size;
    if (size < 1 || size > numbers.size() || (numbers.size() != 1 + 2 * cells && numbers.size() != 2 + 2 * cells))
        throw std::runtime_error("a quadratic assignment problem is a size and then two square matrices");
    const int64_t *flows = &numbers[numbers.size() - 2 * cells], *distances = flows + cells;
    // Well inside toulbar2's own limit on costs.
    const long double most_total = 1e16;
    long double total_flow = 0, longest = 0;
    for (size_t at = 0; at < cells; at++) {
        total_flow += flows[at];
        longest = std::max<long double>(longest, distances[at]);
        if (flows[at] < 0 || distances[at] < 0 || total_flow * longest > most_total)
            throw std::runtime_error("entry " + std::to_string(at + 1) + " of a matrix is negative or too large");
    }
    std::ostringstream wcsp;
    wcsp << "qap " << size << " " << size << " " << size * (size + 1) / 2 + 1 << " " << int64_t(total_flow * longest) + 1;
    for (size_t facility = 0; facility < size; facility++) wcsp << " " << size;
    for (size_t one = 0; one < size; one++) {
        wcsp << "\n1 " << one << " 0 " << size;
        for (size_t at = 0; at < size; at++) wcsp << " " << at << " " << flows[one * (size + 1)] * distances[at * (size + 1)];
        for (size_t two = 0; two < one; two++) {
            wcsp << "\n2 " << two << " " << one << " 0 " << cells;
            for (size_t here = 0; here < size; here++)
                for (size_t there = 0; there < size; there++)
                    wcsp << " " << here << " " << there << " "
                         << (here == there ? 0
                                           : flows[two * size + one] * distances[here * size + there] +
                                                 flows[one * size + two] * distances[there * size + here]);
        }
    }
    wcsp << "\n" << size;
    for (size_t facility = 0; facility < size; facility++) wcsp << " " << facility;
    wcsp << " -1 alldiff 0\n";
    return wcsp.str();
}
