@echo off
rem SPDX-License-Identifier: GPL-2.0-or-later
rem Installs hydrowire for you alone. If Wireshark is not found, drag its folder onto this file.
if not exist "%~dp0bin\hydrowire.exe" goto packed
"%~dp0bin\hydrowire.exe" install %*
set status=%errorlevel%
if %status%==2 echo If Wireshark was not found, drag its folder onto install.cmd.
pause
exit /b %status%

:packed
echo Extract the whole zip first: right-click it, and choose Extract All.
pause
exit /b 2
