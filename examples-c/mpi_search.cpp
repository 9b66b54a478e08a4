// A branch-and-bound over MPI ranks.
//
//   mpirun -n RANKS mpi_search [FILE.wcsp | VARIABLES]
//
// Every rank searches depth-first for a short while. Then all meet to share the incumbent, and ranks with open
// nodes to spare send their shallowest, as domains and snapshot bytes, to ranks that have none.
#include <mpi.h>

#include <algorithm>
#include <deque>
#include <iostream>
#include <numeric>

#include "example_model.hpp"

using Bytes = std::vector<uint8_t>;

constexpr double SECONDS_BETWEEN_MEETINGS = 0.005;

struct OpenNode {
    Bytes domains;
    // Its parent's, shared with its sibling.
    std::shared_ptr<lowbound::Snapshot> warm_start;
};

static void send_bytes(const Bytes &bytes, int to) {
    MPI_Send(bytes.data(), int(bytes.size()), MPI_BYTE, to, 0, MPI_COMM_WORLD);
}

static Bytes receive_bytes(int from) {
    MPI_Status status;
    int size;
    MPI_Probe(from, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    Bytes bytes(size);
    MPI_Recv(bytes.data(), size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return bytes;
}

class Rank {
public:
    explicit Rank(const lowbound::Model &model) : bounder(model), starts(value_starts(model)) {
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
        if (rank == 0) open.push_back({Bytes(model.values(), 1), std::make_shared<lowbound::Snapshot>()});
    }

    void search() {
        const double begin = MPI_Wtime();
        int meetings = 0;
        do {
            // The first meetings come after every node, to give all ranks work early.
            const double meeting = MPI_Wtime() + (meetings++ < ranks ? 0 : SECONDS_BETWEEN_MEETINGS);
            while (!open.empty()) {
                expand_deepest();
                if (MPI_Wtime() >= meeting) break;
            }
            MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_INT64_T, MPI_MIN, MPI_COMM_WORLD);
        } while (share_nodes());

        MPI_Allreduce(MPI_IN_PLACE, &nodes, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
        MPI_Allreduce(MPI_IN_PLACE, &sent, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
        if (rank == 0)
            std::cout << describe_optimum(best) << "\nnodes " << nodes << "\nnodes sent " << sent << "\nseconds "
                      << MPI_Wtime() - begin << "\n";
    }

private:
    void expand_deepest() {
        OpenNode node = std::move(open.back());
        open.pop_back();
        nodes++;
        bounder.set_domains(node.domains);
        bounder.restore(*node.warm_start);
        bounder.set_cutoff(best);
        if (bounder.run() == lowbound::Outcome::Pruned) return;

        bounder.round();
        best = std::min(best, bounder.best_cost<int64_t>());
        const auto choice = bounder.branch();
        if (!choice || bounder.bound<int64_t>() >= best) return;

        node.warm_start = std::make_shared<lowbound::Snapshot>();
        bounder.save(*node.warm_start);
        bounder.live_values(node.domains);
        const size_t first = starts[choice->variable], end = starts[choice->variable + 1];
        node.domains[first + choice->value] = 0;
        open.push_back(node);
        std::fill(node.domains.begin() + first, node.domains.begin() + end, 0);
        node.domains[first + choice->value] = 1;
        open.push_back(std::move(node));
    }

    // Every rank works out the same pairs: the idlest with the busiest, and so on. False when no node is left.
    bool share_nodes() {
        const int own = int(open.size());
        std::vector<int> load(ranks), order(ranks);
        MPI_Allgather(&own, 1, MPI_INT, load.data(), 1, MPI_INT, MPI_COMM_WORLD);
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return load[a] < load[b]; });

        for (int pair = 0; pair < ranks / 2; pair++) {
            const int idle = order[pair], busy = order[ranks - 1 - pair];
            if (load[idle] > 0 || load[busy] < 2) break;
            if (rank == busy) {
                send_bytes(open.front().domains, idle);
                send_bytes(open.front().warm_start->encode(), idle);
                open.pop_front();
                sent++;
            } else if (rank == idle) {
                open.push_back({receive_bytes(busy), std::make_shared<lowbound::Snapshot>()});
                open.back().warm_start->decode(receive_bytes(busy));
            }
        }
        return load[order.back()] > 0;
    }

    lowbound::Bounder bounder;
    const std::vector<size_t> starts;
    std::deque<OpenNode> open;
    int rank = 0, ranks = 1;
    int64_t best = INT64_MAX;
    uint64_t nodes = 0, sent = 0;
};

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    try {
        Rank(example_model(argc > 1 ? argv[1] : "40")).search();
    } catch (const std::exception &error) {
        std::cerr << "mpi_search: " << error.what() << "\n";
        MPI_Abort(MPI_COMM_WORLD, 2);
    }
    MPI_Finalize();
}
