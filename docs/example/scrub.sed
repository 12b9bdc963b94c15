# Makes a server's log fit to share. Run it with -E.
/healthcheck/d
s/^([0-9]{4})-([0-9]{2})-([0-9]{2})T/\3.\2.\1 /
s/ (WARN|WARNING)([A-Z]*) / [\1] /
s/([0-9]+\.[0-9]+)\.[0-9]+\.[0-9]+/\1.x.x/g
s/[[:alnum:]._-]+@([[:alnum:].-]+)/someone@\1/g
s/password=\S+/password=***/
s/card=[0-9]{16}$/card=XXXX/
s/ssn=\d{3}-\d{2}-\d{4}/ssn=XXX/
s/user=([a-z]+)(\.[a-z]+)?(#[0-9]+)?/user=\1/
s/note=".*"$/note=.../
