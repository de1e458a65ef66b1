return function(actual, expected)
  assert(vim.deep_equal(actual, expected), ("wanted %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)))
end
