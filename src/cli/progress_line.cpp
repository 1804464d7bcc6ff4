#include "cli/progress_line.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <system_error>

namespace ratecheck {
namespace {

constexpr const char* kEraseLine = "\r\033[K";
constexpr std::chrono::milliseconds kRedrawAfter(100);
// A short run prints nothing to a pipe, and a long one ever fewer lines.
constexpr std::chrono::seconds kLeastPauseInPipe(2);
constexpr int kPausesInElapsedTime = 10;

}  // namespace

ProgressLine::ProgressLine(bool also_in_pipes) : is_terminal_(isatty(STDERR_FILENO) != 0) {
  if (!is_terminal_ && !also_in_pipes) return;
  try {
    ticker_ = std::thread([this] { tick(); });
  } catch (const std::system_error&) {
    return;  // The system has no thread to give, and the run needs none.
  }
}

ProgressLine::~ProgressLine() {
  release_terminal();
  {
    const std::lock_guard lock(mutex_);
    has_ended_ = true;
  }
  ended_.notify_all();
  if (ticker_.joinable()) ticker_.join();
}

void ProgressLine::begin(std::string stage) {
  const std::lock_guard lock(mutex_);
  stage_ = std::move(stage);
  total_ = 0;
}

void ProgressLine::begin_checking(std::size_t claims) {
  const std::lock_guard lock(mutex_);
  stage_ = "checking";
  total_ = claims;
}

void ProgressLine::advance(std::size_t trials, std::size_t claims) {
  const std::lock_guard lock(mutex_);
  trials_ += trials;
  claims_ += claims;
  if (is_terminal_ && Clock::now() - drawn_ >= kRedrawAfter) draw();
}

void ProgressLine::note(const std::string& text) {
  const std::lock_guard lock(mutex_);
  std::fprintf(stderr, "%sratecheck: note: %s\n", is_terminal_ ? kEraseLine : "", text.c_str());
}

void ProgressLine::release_terminal() {
  const std::lock_guard lock(mutex_);
  if (!is_terminal_ || stage_.empty()) return;
  stage_.clear();
  std::fputs(kEraseLine, stderr);
}

void ProgressLine::tick() {
  const auto pause = [this]() -> Clock::duration {
    if (is_terminal_) return std::chrono::seconds(1);
    return std::max<Clock::duration>(kLeastPauseInPipe, (Clock::now() - started_) / kPausesInElapsedTime);
  };
  std::unique_lock lock(mutex_);
  while (!ended_.wait_for(lock, pause(), [this] { return has_ended_; })) draw();
}

void ProgressLine::draw() {
  if (stage_.empty()) return;
  drawn_ = Clock::now();
  const std::string counts =
      total_ == 0 ? "" : fmt::format(": {} of {} claims done, {} trials", claims_, total_, trials_);
  const std::string line =
      fmt::format("{}{} ({} s)", stage_, counts, (drawn_ - started_) / std::chrono::seconds(1));
  std::fprintf(stderr, "%s%s%s", is_terminal_ ? kEraseLine : "ratecheck: ", line.c_str(),
               is_terminal_ ? "" : "\n");
}

}  // namespace ratecheck
