local equal = dofile(vim.fs.dirname(arg[0]) .. "/equal.lua")

--- Presses <CR> on the first match of a text in the current window.
local function follow(editor, text)
  equal(editor:get(("vim.fn.search(%q, 'cw') > 0"):format("\\V" .. text)), true)
  editor:type("<CR>")
end

--- The current file's name, and its line from the cursor on.
local function place(editor)
  return editor:get("{ vim.fn.expand('%:t'), vim.fn.getline('.'):sub(vim.fn.col('.')) }")
end

local function wait_for_records(editor, pattern)
  local lines = [[vim.fn.getbufline(vim.fn.bufnr("(records)"), 1, "$")]]
  return editor:wait("records", ([[table.concat(%s, "\n")]]):format(lines), pattern)
end

local function files(editor)
  return vim.fn.readdir(editor.folder)
end

return {
  {
    name = "records: from a messy table to a saved file",
    file = "orders.csv",
    run = function(editor)
      local before = files(editor)
      editor:command("Sag read")
      editor:wait_for_screen("12 records, 6 fields.*lines 1%-2 set aside.*%? Due: What is")
      wait_for_records(editor, "\n +6 +1002 +2024%-03%-15 +Millstone +1830%.00 +2024%-03%-18 +2024%-")
      wait_for_records(editor, "Other grammars that fit.*Csv")

      editor:type("]o")
      editor:wait("outlier", "vim.fn.getline('.'):sub(vim.fn.col('.'))", "^!on request")
      equal(editor:get("vim.tbl_map(function(it) return { it.lnum, it.col } end, vim.fn.getqflist())"), { { 11, 29 } })
      editor:type("<CR>")
      equal(place(editor), { "orders.csv", "on request;26 Mar 2024;11/04/2024" })

      editor:type("<C-w>p")
      follow(editor, "2024-02-04 (")
      wait_for_records(editor, "Due is read as MonthFirst.*\n +5 +1001 [^\n]* 2024%-02%-04\n")
      editor:type("u")
      wait_for_records(editor, "%? Due: What is")
      follow(editor, "2024-04-02 (")
      wait_for_records(editor, "Due is read as DayFirst.*\n +5 +1001 [^\n]* 2024%-04%-02\n")
      equal(files(editor), before)

      editor:lua("vim.ui.input = function(options, answer) answer(options.default) end")
      editor:type("s")
      editor:wait_for_notice("Saved 12 records as orders.jsonl.$")
      local saved = editor:read("orders.jsonl")
      equal({ #saved, saved[2], saved[4], saved[7] }, {
        12,
        '{"Order":1002,"Placed":"2024-03-15","Item":"Millstone","Amount":1830.00,'
          .. '"Shipped":"2024-03-18","Due":"2024-04-03"}',
        '{"Order":1004,"Placed":"2024-03-19","Item":"Sacks <b>large</b>","Amount":36.50,'
          .. '"Shipped":null,"Due":"2024-04-08"}',
        '{"Order":1007,"Placed":"2024-03-25","Item":"Café blend","Amount":"on request",'
          .. '"Shipped":"2024-03-26","Due":"2024-04-11"}',
      })

      editor:command("Sag save reader.sag")
      editor:wait_for_notice("Saved the reader")
      editor:write("next.csv", vim.list_slice(editor:read("orders.csv"), 1, 6))
      editor:command("Sag read next.csv reader.sag")
      editor:wait_for_text("2 records.*\n +6 +1002 [^\n]* 2024%-04%-03")
    end,
  },
  {
    name = "records: from a log to its entries",
    file = "mill.log",
    run = function(editor)
      editor:command("Sag read")
      editor:wait_for_screen("Log: 4 records.*\n +2 +2024%-03%-05T17:45:09%.004 +WARN +%[pool%-1%] hopper 2 is low")
      follow(editor, "ERROR")
      equal(place(editor), { "mill.log", "ERROR [pool-1] no route to the silo" })
      editor:type("Go2024-03-05 17:48:00,500 WARN [main] the silo is full<Esc>:write<CR>")
      wait_for_records(editor, "Log: 5 records")

      editor:type("<C-w>p")
      editor:command("Sag save mill.jsonl")
      editor:wait_for_notice("Saved 5 records")
      equal(vim.json.decode(editor:read("mill.jsonl")[3]), {
        time = "2024-03-05T17:46:30.771",
        level = "ERROR",
        message = "[pool-1] no route to the silo\n\tat Router.find(Router.java:41)\n\tat Mill.grind(Mill.java:7)",
      })

      wait_for_records(editor, "▸ Lines")
      follow(editor, "▸ Lines")
      wait_for_records(editor, "Lines: 7 records.*▸ Log")
    end,
  },
  {
    name = "records: a reading is refined as a .sag file, where a choice is an edit",
    file = "orders.csv",
    run = function(editor)
      local before = files(editor)
      editor:command("Sag read")
      wait_for_records(editor, "%? Due")
      editor:type("r")
      editor:wait_for_text("^import Table")
      editor:wait_for_screen("grammar found[^\n]*│ records │")
      wait_for_records(editor, "%? Due")
      editor:type("<C-w>j")
      follow(editor, "2024-04-02 (")
      editor:wait_for_screen('choose "Due" = "DayFirst"%.')
      wait_for_records(editor, "Due is read as DayFirst")
      editor:type("u")
      wait_for_records(editor, "%? Due")

      editor:type('<C-w>kGochoose "Order" = <Esc>')
      wait_for_records(editor, "The grammar has an error.*1001")
      editor:type('A"text".<Esc>')
      wait_for_records(editor, "Order is read as text.*\n +text +date ")
      equal(files(editor), before)

      editor:type("<C-w>jqG?examples<CR>")
      editor:pick_lens("^records$")
      wait_for_records(editor, "12 records")
    end,
  },
  {
    name = "records: pages turn, and the next outlier may be on another",
    file = "days.txt",
    run = function(editor)
      local lines = { "id,weight" }
      for id = 1, 2500 do
        table.insert(lines, ("%d,%s"):format(id, (id == 250 or id == 2400) and "torn" or id % 70 .. ".5"))
      end
      editor:write("sacks.csv", lines)
      editor:command("Sag read sacks.csv")
      wait_for_records(editor, "2 outliers.*Records 1%-100 of 2,500")
      editor:type("3]]")
      wait_for_records(editor, "Records 301%-400")
      for _, step in ipairs({ { "]o", 2400 }, { "]o", 250 }, { "[o", 2400 } }) do
        editor:type(step[1])
        editor:wait("outlier", "vim.fn.getline('.')", (" %d +!torn"):format(step[2]))
      end
      -- The names stay in sight.
      editor:wait_for_screen("line +id +weight.*!torn")
      editor:command("cfirst")
      equal({ place(editor), editor:get("vim.fn.line('.')") }, { { "sacks.csv", "torn" }, 251 })
    end,
  },
  {
    name = "records: what is no data is refused in the view",
    file = "days.txt",
    run = function(editor)
      editor:command("Sag read gone.csv")
      editor:wait_for_screen("✗ Cannot read gone.csv")
      editor:type("]o]]<Tab>K<CR>r")
      editor:wait_for_notice("there is no reading to refine")
      editor:type("q")
      equal(editor:get("vim.fn.winnr('$')"), 1)
    end,
  },
}
