// Decides at which nodes lowbound is called, so that it costs little on models that do not suit it.
#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>

// An account of CPU seconds. It earns a share of toulbar2's own time, and what prunes save. Calls spend it.
class Budget {
public:
    // Notes that a decision raised toulbar2's own bound by `rise`.
    void note_decision(double rise) {
        decisions_++;
        total_rise_ += rise;
    }

    // Whether a call may start now. All time since the last call ended is toulbar2's.
    bool allows_call() {
        const double spent = lap();
        host_seconds_ += spent;
        balance_ += SHARE * spent;
        return balance_ > price_;
    }

    bool is_overdrawn() const { return now() - mark_ > balance_; }

    // Ends a call. If it pruned, `gap` is what toulbar2's own bound had left to close; otherwise it is 0.
    void end_call(double gap) {
        const double spent = lap();
        // A call that ran out of money is wasted, so the next waits until it can afford twice as much.
        price_ = spent > balance_ ? 2 * spent : spent;
        balance_ += std::min(subtree_seconds(gap), MOST_RETURN * spent) - spent;
    }

private:
    static constexpr double OPENING_BALANCE = 0.025;
    static constexpr double SHARE = 0.1;
    // The size of a subtree is a rough guess, so no one prune may fund many calls.
    static constexpr double MOST_RETURN = 8;

    static double now() { return double(std::clock()) / CLOCKS_PER_SEC; }

    double lap() {
        const double before = mark_;
        mark_ = now();
        return mark_ - before;
    }

    // What toulbar2 would take to close a gap, if each level of a binary tree closed its mean rise.
    double subtree_seconds(double gap) const {
        if (gap <= 0 || total_rise_ <= 0) return 0;
        const double levels = gap * decisions_ / total_rise_;
        return (std::exp2(std::min(levels, 60.0)) - 1) * host_seconds_ / decisions_;
    }

    double mark_ = now(), balance_ = OPENING_BALANCE, price_ = 0;
    double host_seconds_ = 0, decisions_ = 0, total_rise_ = 0;
};
