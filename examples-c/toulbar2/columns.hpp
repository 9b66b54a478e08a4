// toulbar2's enumerated variables as the variables of a lowbound model. A value's number is its index in toulbar2.
#pragma once

#include <optional>
#include <vector>

#include "core/tb2enumvar.hpp"
#include "core/tb2wcsp.hpp"
#include "lowbound.hpp"

struct Column {
    EnumeratedVariable *variable;
    int32_t place; // among the model's variables
    int32_t size;
    size_t start; // in a per-value array

    Value value(int32_t index) const { return variable->toValue(index); }
    bool allows(int32_t index) const { return variable->canbe(value(index)); }
};

class Columns {
public:
    std::vector<Column> all;

    explicit Columns(WCSP &wcsp) : places_(wcsp.numberOfVariables(), ABSENT) {
        size_t start = 0;
        for (unsigned index = 0; index < wcsp.numberOfVariables(); index++) {
            if (!wcsp.enumerated(index)) continue;
            auto *variable = static_cast<EnumeratedVariable *>(wcsp.getVar(index));
            places_[index] = int32_t(all.size());
            all.push_back({variable, places_[index], int32_t(variable->getDomainInitSize()), start});
            start += variable->getDomainInitSize();
        }
    }

    // Null for an interval variable, and for one that toulbar2 has made since.
    const Column *of(const Variable &variable) const {
        const auto index = size_t(variable.wcspIndex);
        return index < places_.size() && places_[index] != ABSENT ? &all[places_[index]] : nullptr;
    }

    std::optional<std::vector<Column>> scope(const Constraint &function) const {
        std::vector<Column> scope;
        for (int at = 0; at < function.arity(); at++) {
            const Column *column = of(*function.getVar(at));
            if (!column) return std::nullopt;
            scope.push_back(*column);
        }
        return scope;
    }

private:
    static constexpr int32_t ABSENT = -1;
    std::vector<int32_t> places_;
};

inline std::vector<int32_t> places(const std::vector<Column> &scope) {
    std::vector<int32_t> places;
    for (const Column &column : scope) places.push_back(column.place);
    return places;
}
