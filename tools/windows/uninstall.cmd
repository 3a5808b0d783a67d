@echo off
rem SPDX-License-Identifier: GPL-2.0-or-later
rem Removes what install.cmd has installed.
"%~dp0bin\hydrowire.exe" uninstall
set status=%errorlevel%
pause
exit /b %status%
