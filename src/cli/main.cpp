#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "cli/command.hpp"
#include "number/out_of_memory.hpp"

namespace {

#ifdef __linux__
// When it is loaded, OpenBLAS starts a thread for each core that it sees. We use none of them, and under a
// low memory limit they hang. So it sees one core, and main() takes the others back.
cpu_set_t usable_cores;

void hide_cores() {
  if (sched_getaffinity(0, sizeof usable_cores, &usable_cores) != 0) return;
  cpu_set_t one_core = usable_cores;
  for (std::size_t core = CPU_SETSIZE; core-- > 0 && CPU_COUNT(&one_core) > 1;) CPU_CLR(core, &one_core);
  sched_setaffinity(0, sizeof one_core, &one_core);
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = hide_cores;

void restore_cores() { sched_setaffinity(0, sizeof usable_cores, &usable_cores); }
#else
void restore_cores() {}
#endif

// Sanitizers reserve terabytes of addresses, which would count against any limit.
constexpr bool kSanitized =
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    true;
#elif defined(__has_feature)
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);  // NOLINT(misc-redundant-expression)
#else
    false;
#endif

// Allocations then fail a little before the machine, or its container, has nothing left and kills the
// process.
void limit_data_to_machine() {
  auto bytes = static_cast<rlim_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<rlim_t>(sysconf(_SC_PAGESIZE));
  if (rlim_t container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container)
    bytes = std::min(bytes, container);
  rlimit limit{};
  if (getrlimit(RLIMIT_DATA, &limit) != 0) return;
  limit.rlim_cur = std::min(limit.rlim_cur, bytes / 10 * 9);
  setrlimit(RLIMIT_DATA, &limit);
}

}  // namespace

int main(int argc, char** argv) {
  restore_cores();
  ratecheck::exit_when_out_of_memory("ratecheck");
  if (!kSanitized) limit_data_to_machine();
  return ratecheck::run_command_line(argc, argv);
}
