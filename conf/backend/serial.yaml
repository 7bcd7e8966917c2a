_target_: globopt.backends.serial.Serial
