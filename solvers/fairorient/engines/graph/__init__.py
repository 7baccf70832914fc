"""Engines that need two ends for each good: those of the paper, and the special ones that pay."""
