#pragma once

#include <span>
#include <string>
#include <vector>

// The pieces that pages are made of. Each function takes plain text, unless it says otherwise.

namespace xqopt::render {

/// Rows of cells; the first row and the first column are headings.
using Table = std::vector<std::vector<std::string>>;

/// As the content of an element or a quoted attribute, in HTML and in SVG.
std::string escaped_markup(std::string_view text);

std::string html_element(std::string_view tag, std::string_view text);
std::string html_table(const Table& table);
/// An SVG file's picture, with a link that saves it as `file_name`.
std::string html_figure(std::string_view svg, std::string_view file_name);
/// A link that saves `bytes` as a file.
std::string html_download(std::string_view text, std::string_view file_name,
                          std::string_view bytes);

/// A file of the folder page/.
std::string page_source(std::string_view name);
/// These modules as one. Each must come after those that it imports.
std::string page_script(std::initializer_list<const char*> modules);
/// The file `frame`, with each mark replaced by its markup. The marks come in the file's order.
std::string filled_frame(std::string_view frame,
                         std::initializer_list<std::pair<std::string_view, std::string>> parts);

}  // namespace xqopt::render
