local equal = dofile(vim.fs.dirname(arg[0]) .. "/equal.lua")

local ERRORS = "#vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })"

--- An expression that tells whether a word of pairs.sag's `Separator` rule is drawn faded.
local function faded(word)
  return ([[vim.iter(vim.inspect_pos(0, 5, vim.fn.stridx(vim.fn.getline(6), %q)).semantic_tokens):any(function(mark)
    return mark.opts.hl_group_link == "NonText"
  end)]]):format(word)
end

return {
  {
    name = "the emit lens appears, and follows the example file",
    run = function(editor)
      editor:wait_for_screen("✓ grammar found.* │ semicolon │")
      editor:write("pairs.txt", { "bolt,120" })
      editor:wait_for_screen("✓ grammar found.* │ comma │")
    end,
  },
  {
    name = "a contradiction shows as an error, and undo clears it",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:type("7Goconstraint(Comma && Semicolon).<Esc>")
      editor:wait("error", ERRORS .. " > 0")
      equal(editor:get("vim.diagnostic.get(0, { severity = 1 })[1].code"), "unsatisfiable")
      editor:type("u")
      editor:wait("no error", ERRORS .. " == 0")
      editor:wait_for_screen("✓ grammar found.* │ semicolon │")
    end,
  },
  {
    name = "an indexed reference leads to its own rule",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:type("gg$FC")
      editor:lua("vim.lsp.buf.definition()")
      editor:wait("jump", [[vim.fn.getline(".")]], "^Cell{1} %->")
    end,
  },
  {
    name = "a completion takes the place of the word that was typed",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      -- Unlike `type`, this stays in Insert mode until the server has replied.
      editor:lua([[vim.api.nvim_input("Goprefer 1 Semi<C-x><C-o>")]])
      editor:wait_for_text("prefer 1 Semicolon")
    end,
  },
  {
    name = "hints and fading follow the answer",
    run = function(editor)
      editor:wait("faded", faded("Comma") .. " and not " .. faded("Semicolon"))
      editor:wait_for_screen("as Comma %? .* as Semicolon ✓")
      editor:write("pairs.txt", { "bolt,120" })
      editor:wait("faded", faded("Semicolon") .. " and not " .. faded("Comma"))
      editor:wait_for_screen("as Comma ✓.* as Semicolon%.")
    end,
  },
  {
    name = "the preview opens, follows an edit, closes, and opens again from a lens",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:command("Sag preview")
      editor:wait_for_preview('S %-> Cell{0} ";"')
      editor:command([[3s/"z"/"y"/]])
      editor:wait_for_preview('"a"%-"y"')
      editor:type("<C-w>w")
      equal(editor:get("{ vim.bo.filetype, vim.bo.modifiable }"), { "sag", false })
      editor:type("q13G")
      equal(editor:get("vim.fn.winnr('$')"), 1)
      editor:pick_lens("grammar found")
      editor:wait_for_preview('"a"%-"y"')
    end,
  },
  {
    name = "run, preview and save apply to the block under the cursor",
    file = "checks.sag",
    init = "vim.lsp.config('sag', { settings = { sag = { run = 'onDemand' } } })",
    run = function(editor)
      editor:wait_for_screen("not run yet.*not run yet")
      editor:command("11 | Sag run")
      editor:wait_for_screen("not run yet.*not as expected")
      editor:command("Sag preview")
      editor:wait_for_preview('S %-> "b"')
      editor:command("Sag save out.sag")
      editor:wait_for_notice("saved out.sag")
      assert(table.concat(vim.fn.readfile(editor.folder .. "/out.sag")):find('S %-> "b"'))
      editor:command("Sag save checks.sag")
      editor:wait_for_notice("checks.sag exists already")
      editor:command("Sag dance")
      editor:wait_for_notice("there is no :Sag dance")
      equal(editor:get("vim.fn.getcompletion('Sag r', 'cmdline')"), { "read", "refine", "restart", "run" })
    end,
  },
  {
    name = "lenses keep their order, and wrap to the window",
    file = "hostile $(bug).sag",
    run = function(editor)
      editor:wait_for_screen("grammar found[^\n]*│[^\n]*bug.*tabstop.*rerun\nexamples")
      editor:command("55vsplit | doautocmd WinResized | wincmd w | enew")
      editor:wait_for_screen("grammar found[^\n]*\n[^\n]*%[31m[^\n]*\n[^\n]*tabstop[^\n]*rerun")
    end,
  },
  {
    name = "answering a question edits the block, and undo takes it back",
    file = "question.sag",
    run = function(editor)
      local asked = editor:wait_for_screen("also fits.*Is [^\n]* valid%?"):match("Is .(%d+/%d+). valid")
      local before = editor:get("vim.fn.getline(1, '$')")
      editor:type("7G")
      editor:pick_lens("^yes$")
      editor:wait_for_text('positive[^\n]*"' .. asked .. '"')
      editor:wait_for_screen("grammar found · %S+ m?s │ rerun")
      editor:type("u")
      equal(editor:get("vim.fn.getline(1, '$')"), before)
      editor:wait_for_screen("Is [^\n]* valid%?")
    end,
  },
  {
    name = "an example that no grammar fits is marked in its own file",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:write("pairs.txt", { "bolt;120", "hinge;3x" })
      editor:command("split pairs.txt")
      editor:wait("error", ERRORS .. " > 0")
      equal(editor:get("{ vim.diagnostic.get(0)[1].lnum, vim.diagnostic.get(0)[1].col }"), { 1, 7 })
      editor:command("2s/x// | write")
      editor:wait("no error", ERRORS .. " == 0")
    end,
  },
  {
    name = "a dirty column gets a tolerance from a lens, and its outliers are warnings",
    file = "codes.sag",
    run = function(editor)
      local lines = {}
      for number = 1, 200 do
        lines[number] = ({ [3] = "n/a", [8] = "K7?", [12] = "k11" })[number] or "K" .. number
      end
      editor:write("codes.txt", lines)
      editor:wait_for_screen("no grammar.*all but 2 of 200 examples fit.*tolerate 2")
      editor:type("10G")
      editor:pick_lens("tolerate 2")
      editor:wait_for_screen("grammar found, 2 outliers.*only 1 of 200 examples needs")
      editor:wait_for_screen("✓ case = Upper")
      editor:command("split codes.txt")
      editor:wait("diagnostics", "#vim.diagnostic.get(0) == 3")
      local shown = editor:get([[vim.tbl_map(function(it)
        return { it.code, it.severity, it.lnum, it.col }
      end, vim.diagnostic.get(0))]])
      equal(shown, { { "outlier", 2, 2, 1 }, { "outlier", 2, 7, 2 }, { "rare", 3, 11, 0 } })
    end,
  },
  {
    name = "the answer is copied, and another file checked against it",
    file = "codes.sag",
    run = function(editor)
      editor:wait_for_screen("│ Upper case")
      editor:command("Sag copy emit")
      equal(editor:get([[vim.fn.getreg('"')]]), "Upper case")
      editor:command("Sag copy regex")
      editor:wait("register", [[vim.fn.getreg('"')]], "^%^%[A%-Z%]%[0%-9%]%+%$$")
      editor:write("more.txt", { "B20", "B2é!", "B22" })
      editor:command("Sag check more.txt")
      editor:wait_for_notice("more.txt: 2 of 3 lines fit")
      local item = editor:get("vim.fn.getqflist()[1]")
      equal({ item.lnum, item.col, item.text:match("^found %S+") }, { 2, 3, 'found "é",' })
    end,
  },
  {
    name = "a name in the preview has a hover, and leads to its rule",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:command("Sag preview")
      editor:wait_for_preview('S %-> Cell{0} ";"')
      editor:type("<C-w>w/^Cell{1}<CR>")
      editor:lua([[vim.api.nvim_input("K")]])
      editor:wait_for_screen("Samples of .?Cell{1}")
      editor:type("gd")
      equal(editor:get("{ vim.fn.bufname(), vim.fn.line('.') }"), { "pairs.sag", 4 })
    end,
  },
  {
    name = "buffers without a name get their own diagnostics, lenses and preview",
    run = function(editor)
      editor:command([[enew | call setline(1, ['S -> "é" Gone.']) | setfiletype sag]])
      editor:wait("error", ERRORS .. " == 1")
      equal(editor:get("{ vim.diagnostic.get(0)[1].code, vim.diagnostic.get(0)[1].col }"), { "undefined-name", 10 })

      editor:command([[new | call setline(1, ['S -> ? "a" ? "b".', 'examples { positive "b". }']) | setfiletype sag]])
      editor:wait_for_screen("grammar found")
      equal(editor:get(ERRORS), 0)
      editor:command("Sag preview")
      editor:wait_for_preview('S %-> "b"')

      editor:command("wincmd b | s/Gone/Lost/")
      editor:wait("error", "(vim.diagnostic.get(0)[1] or { message = '' }).message", "Lost")
    end,
  },
  {
    name = "a long job can be cancelled",
    file = "slow.sag",
    run = function(editor)
      editor:wait_for_screen("running")
      editor:command("Sag cancel")
      editor:wait_for_screen("cancelled")
    end,
  },
  {
    name = "text stays text",
    file = "hostile $(bug).sag",
    init = "vim.o.modeline, vim.o.modelines = true, 100",
    run = function(editor)
      editor:wait_for_screen("│ [^\n]*%(bug%)[^\n]*\\u{1b}%[31m")
      editor:command("Sag preview")
      assert(not editor:wait_for_preview("vim: set tabstop=3:"):find("\27"))
      editor:command("wincmd w | doautocmd BufRead")
      equal(editor:get("{ vim.bo.buftype, vim.bo.tabstop }"), { "nofile", 8 })
    end,
  },
  {
    name = "a crash is reported, and a restart mends it",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:lua("vim.uv.kill(vim.api.nvim_get_proc_children(vim.fn.getpid())[1], 'sigkill')")
      editor:wait_for_notice("the server stopped.*:Sag restart")
      editor:write("pairs.txt", { "bolt,120" })
      editor:command("Sag restart")
      editor:wait_for_screen("│ comma")
      local first = editor:get("vim.lsp.get_clients()[1].id")
      editor:command("Sag restart")
      editor:wait("new client", ("#vim.lsp.get_clients() == 1 and vim.lsp.get_clients()[1].id > %d"):format(first))
      editor:wait_for_screen("│ comma")
      equal(editor:get("vim.fn.count(vim.fn.join(_G.notices), 'the server stopped')"), 1)
    end,
  },
  {
    name = "health and help",
    run = function(editor)
      editor:wait_for_screen("│ semicolon")
      editor:command("checkhealth sag")
      assert(not editor:wait_for_text("OK sag %d.*OK running"):find("ERROR"))
      for tag in table.concat(vim.fn.readfile("editors/nvim/doc/sag.txt"), "\n"):gmatch("%*(%S+)%*") do
        editor:command("help " .. tag)
        assert(editor:get("vim.fn.getline('.')"):find("*" .. tag .. "*", 1, true), "run :helptags for " .. tag)
      end
    end,
  },
  {
    name = "a missing server is reported with advice",
    path = "/nowhere",
    run = function(editor)
      editor:wait_for_notice("cannot find `sag`.*scripts/install nvim")
      editor:command("checkhealth sag")
      editor:wait_for_text("ERROR cannot find `sag`")
    end,
  },
  {
    name = "a word is a keyword only in its own place",
    init = "vim.g.sag_autostart = false",
    run = function(editor)
      local marked = vim.fn.readfile("editors/keywords.txt")
      editor:write("words.sag", vim.tbl_map(function(line)
        return (line:gsub("«", ""):gsub("»", ""))
      end, marked))
      editor:command("edit words.sag")
      equal(editor:get([[vim.iter(ipairs(vim.fn.getline(1, "$"))):map(function(number, line)
        return (line:gsub("()(%a+)", function(column, word)
          local group = vim.fn.synIDattr(vim.fn.synID(number, column, 1), "name")
          return (group == "sagKeyword" or group == "sagEntry") and "«" .. word .. "»" or word
        end))
      end):totable()]]), marked)
    end,
  },
  {
    name = "opting out keeps syntax, comments and indenting",
    init = "vim.g.sag_autostart = false",
    run = function(editor)
      equal(editor:get("vim.lsp.is_enabled('sag')"), false)
      local groups = {}
      for index, place in ipairs({ "1, 1", "7, 1", "9, 7", "13, 3" }) do
        groups[index] = editor:get(("vim.fn.synIDattr(vim.fn.synID(%s, 1), 'name')"):format(place))
      end
      equal(groups, { "sagNonterminal", "sagKeyword", "sagString", "sagEntry" })
      editor:type("gggcc")
      editor:wait_for_text("^// S %->")

      editor:command("enew | setfiletype sag")
      editor:type('iA -> ? "."<CR>? "b".<CR>B -><CR>| "//"<CR>| A.<Esc>')
      editor:type('oexamples {<CR>positive "}".<CR>}<CR>start B.<Esc>')
      editor:type('otype Kind =<CR>| Code<CR>| Words.<CR>let Odd =<CR>X && Y.<CR>private C -> ? "c"<CR>? "d".<Esc>')
      equal(editor:get("vim.fn.getline(1, '$')"), {
        'A -> ? "."',
        '     ? "b".',
        "B ->",
        '  | "//"',
        "  | A.",
        "examples {",
        '  positive "}".',
        "}",
        "start B.",
        "type Kind =",
        "  | Code",
        "  | Words.",
        "let Odd =",
        "  X && Y.",
        'private C -> ? "c"',
        '             ? "d".',
      })
    end,
  },
}
