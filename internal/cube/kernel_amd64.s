//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// In every loop: DI = cells, SI = groups, DX = from, R8 = rows, CX = len(groups), AX = i.

// MERGE adds to cells[groups[i]] the Facts and Count in R9, the Sum in X0, the
// Min in X1 and the Max in X2. One addition serves both counts: neither overflows.
#define MERGE \
	MOVL   (SI)(AX*4), BX       \
	IMUL3Q $Cell__size, BX, BX  \
	ADDQ   DI, BX               \
	ADDQ   R9, Cell_Facts(BX)   \
	ADDSD  Cell_Sum(BX), X0     \
	MINSD  Cell_Min(BX), X1     \
	MAXSD  Cell_Max(BX), X2     \
	MOVSD  X0, Cell_Sum(BX)     \
	MOVSD  X1, Cell_Min(BX)     \
	MOVSD  X2, Cell_Max(BX)

// LOAD reads the cell at an address for MERGE.
#define LOAD(cell) \
	MOVQ  Cell_Facts(cell), R9 \
	MOVSD Cell_Sum(cell), X0   \
	MOVSD Cell_Min(cell), X1   \
	MOVSD Cell_Max(cell), X2

TEXT ·addRows(SB), NOSPLIT, $0-96
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from_base+48(FP), DX
	MOVQ rows_base+72(FP), R8
	XORQ AX, AX
	JMP  test

loop:
	MOVL   (R8)(AX*4), R10
	IMUL3Q $Cell__size, R10, R10
	ADDQ   DX, R10
	LOAD(R10)
	MERGE
	INCQ   AX

test:
	CMPQ AX, CX
	JLT  loop
	RET

TEXT ·addCells(SB), NOSPLIT, $0-72
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from_base+48(FP), DX
	XORQ AX, AX
	JMP  test

loop:
	LOAD(DX)
	MERGE
	ADDQ $Cell__size, DX
	INCQ AX

test:
	CMPQ AX, CX
	JLT  loop
	RET

// MERGE_TWINS adds to cells[groups[i]] three registers of two lanes.
#define MERGE_TWINS(sums, minima, maxima) \
	MOVL   (SI)(AX*4), BX             \
	IMUL3Q $twinCell__size, BX, BX    \
	MOVUPD twinCell_sum(DI)(BX*1), X3 \
	MOVUPD twinCell_min(DI)(BX*1), X4 \
	MOVUPD twinCell_max(DI)(BX*1), X5 \
	ADDPD  sums, X3                   \
	MINPD  minima, X4                 \
	MAXPD  maxima, X5                 \
	MOVUPD X3, twinCell_sum(DI)(BX*1) \
	MOVUPD X4, twinCell_min(DI)(BX*1) \
	MOVUPD X5, twinCell_max(DI)(BX*1)

TEXT ·addColumns(SB), NOSPLIT, $0-120
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ a_base+48(FP), DX
	MOVQ b_base+72(FP), R9
	MOVQ rows_base+96(FP), R8
	XORQ AX, AX
	JMP  test

loop:
	MOVL   (R8)(AX*4), R10
	MOVSD  (DX)(R10*8), X0
	MOVHPD (R9)(R10*8), X0
	MERGE_TWINS(X0, X0, X0)
	INCQ   AX

test:
	CMPQ AX, CX
	JLT  loop
	RET

TEXT ·addTwins(SB), NOSPLIT, $0-96
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from_base+48(FP), DX
	MOVQ rows_base+72(FP), R8
	XORQ AX, AX
	JMP  test

loop:
	MOVL   (R8)(AX*4), R10
	SHLQ   $4, R10
	MOVUPD (DX)(R10*1), X0
	MERGE_TWINS(X0, X0, X0)
	INCQ   AX

test:
	CMPQ AX, CX
	JLT  loop
	RET

TEXT ·addTwinCells(SB), NOSPLIT, $0-72
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from_base+48(FP), DX
	XORQ AX, AX
	JMP  test

loop:
	MOVUPD twinCell_sum(DX), X0
	MOVUPD twinCell_min(DX), X1
	MOVUPD twinCell_max(DX), X2
	MERGE_TWINS(X0, X1, X2)
	ADDQ   $twinCell__size, DX
	INCQ   AX

test:
	CMPQ AX, CX
	JLT  loop
	RET
