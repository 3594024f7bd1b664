local floor = math.floor
local function sort(a, low, high)
  if low >= high then return end
  local pivot, i, j = a[floor((low + high) / 2)], low, high
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then
      a[i], a[j] = a[j], a[i]
      i, j = i + 1, j - 1
    end
  end
  sort(a, low, j)
  sort(a, i, high)
end
local items, seed, check = {}, 1, 0
for k = 1, n do
  seed = seed * 48271 % 2147483647
  items[k] = seed
end
sort(items, 1, n)
for k = 1, n do check = (check * 31 + items[k]) % 1000000007 end
return check
