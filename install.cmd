@echo off
rem Double-click this to install Tickscan for yourself. It needs no administrator. See docs\it.md.
setlocal
set "INSTALLER=%~dp0installing\install.py"
if not exist "%INSTALLER%" goto packed

set "PYTHON="
if defined TICKSCAN_PYTHON call :try "%TICKSCAN_PYTHON%"
for %%V in (13 14 12 11) do call :try "%LOCALAPPDATA%\Programs\Python\Python3%%V\python.exe"
for %%V in (13 14 12 11) do call :try py -3.%%V
call :try python
if not defined PYTHON goto no_python

%PYTHON% -I "%INSTALLER%" %*
if errorlevel 1 goto failed
exit /b 0

:try
if defined PYTHON goto :eof
%* -I "%INSTALLER%" --check <nul >nul 2>nul
if "%errorlevel%"=="0" set PYTHON=%*
goto :eof

:packed
echo This is still inside its ZIP. Right-click the ZIP, choose Extract All, and run install.cmd there.
goto failed

:no_python
echo No Python that suits was found.
if exist "%~dp0wheels\pythons.txt" goto named_python
echo Tickscan needs Python 3.11 to 3.14, 64-bit.
goto get_python
:named_python
echo This copy of Tickscan needs 64-bit Python
type "%~dp0wheels\pythons.txt"
:get_python
echo Install it from python.org, which needs no administrator, and run this again.

:failed
if "%~1"=="" pause
exit /b 1
