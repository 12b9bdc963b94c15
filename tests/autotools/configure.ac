AC_INIT([Tally Marks], [1.4.2])
AC_CONFIG_SRCDIR([src/tally.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])

AC_PROG_CC
AC_PROG_SED
AM_PROG_AR
LT_INIT

AC_CHECK_HEADERS([sys/time.h no/such/header.h])
AC_CHECK_FUNCS([memset no_such_function])
AC_CHECK_SIZEOF([long long])

# Values with the characters that config.status has to quote on their way through sed.
AC_SUBST([MOTTO], ['one & two, a|b, back\slash'])
AC_DEFINE([TALLY_MARK], ['|'], [The character that stands for one.])

AC_CONFIG_FILES([Makefile tally.pc])
AC_OUTPUT
