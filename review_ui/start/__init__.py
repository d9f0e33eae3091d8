"""The page of `tickscan open`, on which a study is chosen, and the servers of the studies opened there."""
