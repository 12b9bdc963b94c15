ACLOCAL_AMFLAGS = -I m4

lib_LTLIBRARIES = libtally.la
libtally_la_SOURCES = src/tally.c src/tally.h
# The export list makes libtool put the symbol table through sed.
libtally_la_LDFLAGS = -version-info 3:1:2 -export-symbols-regex '^tally_'

bin_PROGRAMS = tally
tally_SOURCES = src/main.c
tally_LDADD = libtally.la

noinst_DATA = functions.txt
functions.txt: src/tally.h
	$(SED) -n 's/^[a-z]* \(tally_[a-z]*\)(.*/\1/p' $(srcdir)/src/tally.h >$@
