// The watchdog is fed only while all parts of the program show that they are at work.
#pragma once

enum worker { WORKER_COMMANDS, WORKER_SENSOR, WORKER_REPORTS, WORKER_TRANSMITTER, WORKER_COUNT };

void watchdog_start(void);
// Each worker must call it about once a second.
void watchdog_check_in(enum worker worker);
void watchdog_task(void);
