#include "tools/render/html.h"

#include <fmt/core.h>

#include "grammar/notation/data_folder.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/render/text.h"

namespace xqopt::render {

std::string escaped_markup(std::string_view text) {
  std::string markup;
  for (const std::string_view character : characters(text)) {
    for (const char c : character == "\n" ? "\n" : printable(character)) {
      switch (c) {
        case '&': markup += "&amp;"; break;
        case '<': markup += "&lt;"; break;
        case '>': markup += "&gt;"; break;
        case '"': markup += "&quot;"; break;
        default: markup += c;
      }
    }
  }
  return markup;
}

std::string html_element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, escaped_markup(text));
}

std::string html_table(const Table& table) {
  std::string html = "<div class=\"figures\"><table>\n";
  for (const auto& row : table) {
    html += "<tr>";
    for (const std::string& cell : row) {
      html += html_element(&row == table.data() || &cell == row.data() ? "th" : "td", cell);
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string html_download(std::string_view text, std::string_view file_name,
                          std::string_view bytes) {
  std::string address = "data:application/octet-stream,";
  for (const unsigned char c : bytes) {
    const bool is_plain = std::isalnum(c) != 0 || c == '.' || c == '-' || c == '=' || c == '/';
    is_plain ? address += static_cast<char>(c) : address += fmt::format("%{:02X}", c);
  }
  return fmt::format("<a download=\"{}\" href=\"{}\">{}</a>\n", escaped_markup(file_name), address,
                     escaped_markup(text));
}

std::string html_figure(std::string_view svg, std::string_view file_name) {
  return fmt::format("<figure><div>{}</div><figcaption>{}</figcaption></figure>\n",
                     svg.substr(svg.find("<svg")), html_download("Save as SVG", file_name, svg));
}

std::string page_source(std::string_view name) {
  return read_file(fmt::format("{}/tools/render/page/{}", data_folder(), name));
}

std::string page_script(std::initializer_list<const char*> modules) {
  std::string script;
  for (const char* module : modules) {
    std::string text = "\n" + page_source(module);
    for (size_t at = 0; (at = text.find("\nimport ", at)) != std::string::npos;) {
      text.erase(at, text.find(';', at) + 1 - at);
    }
    script += text;
  }
  return script;
}

std::string filled_frame(std::string_view frame,
                         std::initializer_list<std::pair<std::string_view, std::string>> parts) {
  const std::string text = page_source(frame);
  std::string page;
  size_t done = 0;
  for (const auto& [mark, markup] : parts) {
    const size_t at = text.find(mark, done);
    if (at == std::string::npos) {
      throw Error("", fmt::format("tools/render/page/{} has no {}", frame, mark));
    }
    page.append(text, done, at - done).append(markup);
    done = at + mark.size();
  }
  return page.append(text, done);
}

}  // namespace xqopt::render
