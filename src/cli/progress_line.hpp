#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace ratecheck {

// Says on standard error what a run is doing. A terminal gets one line, which is redrawn and in the end
// erased. A pipe or a file gets a line every few seconds, if that is asked for.
class ProgressLine {
 public:
  explicit ProgressLine(bool also_in_pipes);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  // All are safe to call from any thread.
  void begin(std::string stage);
  void begin_checking(std::size_t claims);
  void advance(std::size_t trials, std::size_t claims);
  // A line that stays.
  void note(const std::string& text);
  // Leaves a terminal to other output.
  void release_terminal();

 private:
  using Clock = std::chrono::steady_clock;

  void tick();
  void draw();

  const bool is_terminal_;
  const Clock::time_point started_ = Clock::now();
  std::mutex mutex_;
  std::string stage_;  // empty while nothing is to be shown
  std::size_t total_ = 0;
  std::size_t trials_ = 0;
  std::size_t claims_ = 0;
  Clock::time_point drawn_;
  bool has_ended_ = false;
  std::condition_variable ended_;
  std::thread ticker_;
};

}  // namespace ratecheck
