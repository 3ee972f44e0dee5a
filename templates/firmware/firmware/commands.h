// Takes telecommands from the umbilical, and tells the ground what came of each, by ST[01].
#pragma once

void commands_task(void);
