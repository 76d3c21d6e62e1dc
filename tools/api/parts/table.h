#pragma once

#include "tools/render/page.h"

namespace xqopt::parts {

/// The cells in columns, flush right except for column number `flush_left`.
std::string table_text(const render::Table& table, size_t flush_left);

}  // namespace xqopt::parts
