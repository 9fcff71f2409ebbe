-- Drives `coherer lsp` from Neovim, set up by the lines of editors/README.md. `tests/editors/neovim` runs it.

local PATIENCE = 120000
local folder = vim.fn.tempname()
vim.fn.mkdir(folder)

local function open(name, lines)
  vim.fn.writefile(lines, folder .. "/" .. name)
  vim.cmd("edit! " .. folder .. "/" .. name)
end

local function put(line, text)
  vim.api.nvim_buf_set_lines(0, line - 1, line, true, { text })
end

-- The texts that are marked by diagnostics whose message has this part.
local function marked(part)
  local texts = {}
  for _, one in ipairs(vim.diagnostic.get(0)) do
    if one.message:find(part, 1, true) then
      table.insert(texts, vim.fn.getline(one.lnum + 1):sub(one.col + 1, one.end_col))
    end
  end
  return table.concat(texts, " ")
end

local function await(part, expected)
  local arrived = vim.wait(PATIENCE, function()
    return marked(part) == expected
  end, 20)
  assert(arrived, ("%q is not at %q: %s"):format(part, expected, vim.inspect(vim.diagnostic.get(0))))
end

-- Puts the cursor on the last byte of the first such text of a line.
local function go_to(line, text)
  local _, last = vim.fn.getline(line):find(text, 1, true)
  vim.api.nvim_win_set_cursor(0, { line, last - 1 })
end

local function ask(method)
  local answers = vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(0, "utf-16"), PATIENCE)
  return select(2, next(answers)).result
end

local function an_error_appears_and_clears()
  open("till.spt", { "// 😀 Café", "Till := τ. Paid;", "Paid := ##c. Till;", "prove coherent Till;" })
  await("coherent Till: holds", "prove coherent")
  put(2, "Till := τ. τ. Pade;")
  await("the process `Pade` is not defined", "Pade")
  put(2, "Till := τ. τ. Paid;")
  await("is not defined", "")
end

local function names_are_found_explained_and_completed()
  go_to(2, "Paid")
  vim.lsp.buf.definition()
  assert(vim.wait(PATIENCE, function()
    return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 3, 0 })
  end), "the cursor has not gone to the definition")
  go_to(3, "##")
  assert(ask("textDocument/hover").contents.value:find("**Horizon** `[c]`", 1, true))
  go_to(2, "Pai")
  assert(ask("textDocument/completion").items[1].label == "Paid")
end

local function a_race_is_marked_and_the_quick_fix_mends_it()
  put(2, "Till := τ. (??card. Paid + ??cash. Paid);")
  await("race:", "??card ??cash")
  await("coherent Till: fails", "prove coherent")
  vim.ui.select = function(choices, _, choose)
    assert(#choices == 2, vim.inspect(choices))
    choose(choices[2], 2)
  end
  go_to(2, "??card")
  vim.lsp.buf.code_action()
  await("coherent Till: holds", "prove coherent")
  await("race:", "")
  local line = vim.fn.getline(2)
  assert(line:find("??card:[?cash]. ", 1, true) or line:find("??cash:[?card]. ", 1, true), line)
end

local function the_other_languages_have_their_places_after_wide_characters()
  open("m.ccs", { "A = 𝐚.é.B);" })
  await("expected `;`", ")")
  open("m.strl", { "module M:", "%{ 😀 é }% emit Gone", "end module" })
  await("Gone", "Gone")
end

local passed, cause = xpcall(function()
  an_error_appears_and_clears()
  names_are_found_explained_and_completed()
  a_race_is_marked_and_the_quick_fix_mends_it()
  the_other_languages_have_their_places_after_wide_characters()
end, debug.traceback)

io.stdout:write(passed and "Neovim: every step has passed\n" or cause .. "\n")
vim.cmd(passed and "qall!" or "cquit 1")
