"""What a method finds: functions to evaluate, differentiate and integrate."""
