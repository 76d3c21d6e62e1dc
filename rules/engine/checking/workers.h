#pragma once

#include <functional>
#include <string>
#include <vector>

namespace xqopt::check {

/// What a task hands back from its process.
struct TaskResult {
  std::vector<std::string> fields;
  std::string fault;  ///< If the task threw or crashed: how, and its last note_activity().
  bool hung = false;  ///< An alarm ended it: that of a long silence, or one that the task set.
};

/// Runs each task in a process of its own, `jobs` at a time (0: one for each core), so that a crash
/// fails one task, and no result depends on the number of jobs. `done` gets the results in order,
/// and returns whether to go on.
void run_tasks(size_t count, size_t jobs,
               const std::function<std::vector<std::string>(size_t task)>& work,
               const std::function<bool(size_t task, const TaskResult& result)>& done);

/// Within a task: says what it is at, in case it crashes.
void note_activity(std::string_view text);

}  // namespace xqopt::check
