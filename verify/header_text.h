/* The fixed text of an exported header. */
#ifndef TP_VERIFY_HEADER_TEXT_H
#define TP_VERIFY_HEADER_TEXT_H

/* Its types and its judge, a paragraph an entry. Ends with NULL. */
extern const char *const tp_header_text[];

#endif
