"""Whether to believe a calibration: its checks, backtests, profiles and cross-checks."""
