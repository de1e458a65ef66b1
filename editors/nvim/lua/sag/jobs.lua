--- Follows the server's jobs, and keeps the lenses, the preview and the records in step with them.

local M = {}

---@class sag.Status see docs/protocol.md
---@field uri string
---@field blocks sag.Block[]

---@class sag.Block
---@field range lsp.Range
---@field active boolean
---@field stale boolean
---@field selected integer
---@field jobs { emits: string[] }[]

---@param status sag.Status
---@param client_id integer
function M.on_status(status, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(buffer) == status.uri then
      vim.b[buffer].sag_blocks = vim.tbl_map(function(block)
        local job = not block.stale and block.jobs[block.selected + 1]
        return { range = block.range, active = block.active, emits = job and job.emits or {} }
      end, status.blocks)
      require("sag.lenses").refresh(buffer, client)
      require("sag.preview").refresh(buffer)
      require("sag.records").refresh(buffer)
    end
  end
end

--- The position of the `examples` block that the cursor is in, counted from 0, and its range.
---@return integer?, lsp.Range?
function M.block_at_cursor()
  local line = vim.fn.line(".") - 1
  for position, block in ipairs(vim.b.sag_blocks or {}) do
    local range = block.range
    if range.start.line <= line and line <= range["end"].line then
      return position - 1, range
    end
  end
end

--- The current emits of a buffer's block at a position, or else of its active one.
---@param buffer integer
---@param position? integer
---@return string[]
function M.emits(buffer, position)
  for at, block in ipairs(vim.b[buffer].sag_blocks or {}) do
    if at - 1 == position or (not position and block.active) then
      return block.emits
    end
  end
  return {}
end

return M
