// The formats that toulbar2 lacks or misreads, as texts that it reads.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>
#include <stdexcept>
#include <utility>
#include <vector>

// Every word of the text must be a number.
template <class Number> std::vector<Number> numbers_of(const std::string &text) {
    std::istringstream words(text);
    std::vector<Number> numbers;
    for (Number number; words >> number;) numbers.push_back(number);
    if (!words.eof()) throw std::runtime_error("word " + std::to_string(numbers.size() + 1) + " is not a fit number");
    return numbers;
}

// Well inside toulbar2's own limit on costs.
constexpr long double MOST_TOTAL = 1e16;

// The text of a qpbo file and of a graph alike: a line `n m`, and lines `i j w`. In qpbo, either count can be negative.
struct Terms {
    long double variables = 0;
    bool maximises = false;
    std::map<std::pair<int, int>, long double> weights;

    explicit Terms(const std::string &text) {
        const auto numbers = numbers_of<long double>(text);
        if (numbers.size() < 2 || numbers.size() != 2 + 3 * std::abs(numbers[1]) || !is_index(std::abs(numbers[0])))
            throw std::runtime_error("it must be a line `n m` and then m lines `i j w`");
        variables = numbers[0];
        maximises = numbers[1] < 0;
        for (size_t at = 2; at < numbers.size(); at += 3) {
            const auto [low, high] = std::minmax(numbers[at], numbers[at + 1]);
            if (!is_index(low) || !is_index(high) || high > std::abs(variables))
                throw std::runtime_error("line " + std::to_string(2 + at / 3) + " has an index outside 1 to n");
            weights[{int(low), int(high)}] += numbers[at + 2];
        }
    }

    // The cut is the sum of w (x + y - 2xy), and qpbo doubles a product of two variables.
    void as_cut() {
        if (variables < 0 || maximises) throw std::runtime_error("the counts of a graph cannot be negative");
        for (const auto &[ends, weight] : std::exchange(weights, {})) {
            if (ends.first == ends.second) continue;
            weights[{ends.first, ends.first}] += weight;
            weights[{ends.second, ends.second}] += weight;
            weights[ends] -= weight;
        }
        maximises = true;
    }

    // toulbar2 prunes a qpbo model as if its weights were whole, so they must be. This many decimals make them so.
    unsigned decimals() const {
        long double total = 0, scale = 1;
        for (const auto &term : weights) total += 4 * std::abs(term.second);
        for (unsigned decimals = 0; decimals <= MOST_DECIMALS && total * scale <= MOST_TOTAL; decimals++, scale *= 10) {
            const auto is_whole = [&](const auto &term) {
                return std::abs(std::remainder(term.second * scale, 1)) <= NOISE * total * scale;
            };
            if (std::all_of(weights.begin(), weights.end(), is_whole)) return decimals;
        }
        throw std::runtime_error("its weights have more digits than toulbar2's costs");
    }

    // With no term at all, toulbar2 would make no variable. So the first one gets a term of 0.
    std::string qpbo() const {
        const long double scale = std::pow(10.0L, decimals());
        std::ostringstream text;
        text << int(variables) << (maximises ? " -" : " ") << weights.size() + 1 << "\n1 1 0\n";
        for (const auto &[pair, weight] : weights)
            text << pair.first << " " << pair.second << " " << std::llround(weight * scale) << "\n";
        return text.str();
    }

private:
    static constexpr unsigned MOST_DECIMALS = 15;
    // The rounding error of sums of long doubles, as a share of the total.
    static constexpr long double NOISE = 1e-18;

    static bool is_index(long double number) { return number >= 1 && number <= INT32_MAX && number == int(number); }
};

// QAPLIB's size, perhaps a known value, and its two matrices.
inline std::string assignment_as_wcsp(const std::string &text) {
    const auto numbers = numbers_of<int64_t>(text);
    const size_t size = numbers.empty() ? 0 : size_t(numbers[0]), cells = size * size;
    if (size < 1 || size > numbers.size() || (numbers.size() != 1 + 2 * cells && numbers.size() != 2 + 2 * cells))
        throw std::runtime_error("a quadratic assignment problem is a size and then two square matrices");
    const int64_t *flows = &numbers[numbers.size() - 2 * cells], *distances = flows + cells;
    long double total_flow = 0, longest = 0;
    for (size_t at = 0; at < cells; at++) {
        total_flow += flows[at];
        longest = std::max<long double>(longest, distances[at]);
        if (flows[at] < 0 || distances[at] < 0 || total_flow * longest > MOST_TOTAL)
            throw std::runtime_error("entry " + std::to_string(at + 1) + " of a matrix is negative or too large");
    }
    std::ostringstream wcsp;
    wcsp << "qap " << size << " " << size << " " << size * (size + 1) / 2 + 1 << " "
         << int64_t(total_flow * longest) + 1;
    for (size_t facility = 0; facility < size; facility++) wcsp << " " << size;
    for (size_t one = 0; one < size; one++) {
        wcsp << "\n1 " << one << " 0 " << size;
        for (size_t at = 0; at < size; at++)
            wcsp << " " << at << " " << flows[one * (size + 1)] * distances[at * (size + 1)];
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
