#include "tools/api/parts/table.h"

#include "tools/render/text.h"

namespace xqopt::parts {

std::string table_text(const render::Table& table, size_t flush_left) {
  std::vector<size_t> widths(table.front().size());
  for (const auto& row : table) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], render::width(row[i]));
  }
  std::string text;
  for (const auto& row : table) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - render::width(row[i]), ' ');
      line += (i == flush_left ? row[i] + padding : padding + row[i]) + "  ";
    }
    text += line.erase(line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

}  // namespace xqopt::parts
