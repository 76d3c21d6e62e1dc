#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "algebra/term/term.h"

namespace xqopt {

/// A small value for each term, which is zero at first. It does not keep a term alive: one that is
/// freed and made again starts afresh. Terms that were made together share a page, so this is
/// several times faster than a hash map.
template <class Note>
class TermNotes {
 public:
  Note get(const Term& term) const { return get(term.id()); }
  Note get(uint64_t id) const {
    if (id > highest_id_) return {};
    const Entry& entry = directory_[position_of(page_number(id))];
    return entry.number != 0 ? pages_[entry.page][id % kPageSize] : Note{};
  }

  /// The reference holds until another term gets a note.
  Note& operator[](const Term& term) {
    highest_id_ = std::max(highest_id_, term.id());
    const uint64_t number = page_number(term.id());
    const Entry& entry = directory_[position_of(number)];
    return pages_[entry.number != 0 ? entry.page : add_page(number)][term.id() % kPageSize];
  }

 private:
  static constexpr uint64_t kPageSize = 256 / sizeof(Note);

  struct Entry {
    uint64_t number = 0;  // Zero marks a free entry.
    size_t page = 0;
  };

  static uint64_t page_number(uint64_t id) { return id / kPageSize + 1; }

  size_t position_of(uint64_t number) const {
    size_t position = number * 0x9E3779B97F4A7C15 >> shift_;
    while (directory_[position].number != number && directory_[position].number != 0) {
      position = (position + 1) & (UINT64_MAX >> shift_);
    }
    return position;
  }

  [[gnu::noinline]] size_t add_page(uint64_t number) {
    if (pages_.size() * 2 >= directory_.size()) grow();
    pages_.emplace_back();
    directory_[position_of(number)] = {number, pages_.size() - 1};
    return pages_.size() - 1;
  }

  void grow() {
    std::vector<Entry> old(directory_.size() * 4);
    old.swap(directory_);
    shift_ = std::countl_zero(directory_.size() - 1);
    for (const Entry& entry : old) {
      if (entry.number != 0) directory_[position_of(entry.number)] = entry;
    }
  }

  std::vector<Entry> directory_ = std::vector<Entry>(8);
  std::vector<std::array<Note, kPageSize>> pages_;
  uint64_t highest_id_ = 0;  // Most questions are about terms that were only just made.
  int shift_ = 61;           // Leaves as many bits as number the directory.
};

}  // namespace xqopt
