//go:build !purego

#include "textflag.h"

TEXT ·powerSumsSSE2(SB), NOSPLIT, $0-40
	MOVQ     lanes+0(FP), DI
	MOVQ     values_base+8(FP), SI
	MOVQ     values_len+16(FP), CX
	MOVSD    origin+32(FP), X0
	UNPCKLPD X0, X0
	XORPD    X1, X1
	XORPD    X2, X2
	XORPD    X3, X3
	XORPD    X4, X4
	JMP      test

loop:
	MOVUPD (SI), X5
	SUBPD  X0, X5   // d
	ADDPD  X5, X1
	MOVAPD X5, X6
	MULPD  X6, X6   // d²
	ADDPD  X6, X2
	MULPD  X6, X5   // d³
	ADDPD  X5, X3
	MULPD  X6, X6   // d⁴
	ADDPD  X6, X4
	ADDQ   $16, SI

test:
	SUBQ   $2, CX
	JGE    loop
	MOVUPD X1, 0(DI)
	MOVUPD X2, 16(DI)
	MOVUPD X3, 32(DI)
	MOVUPD X4, 48(DI)
	RET
