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

TEXT ·addRowsSSE2(SB), NOSPLIT, $0-96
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

TEXT ·addCellsSSE2(SB), NOSPLIT, $0-72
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

// MERGE_VECTORS adds three registers of four lanes to cells[groups[i]].
#define MERGE_VECTORS(sums, minima, maxima) \
	MOVL    (SI)(AX*4), BX                       \
	IMUL3Q  $vectorCell__size, BX, BX            \
	VADDPD  vectorCell_sum(DI)(BX*1), sums, Y3   \
	VMINPD  vectorCell_min(DI)(BX*1), minima, Y4 \
	VMAXPD  vectorCell_max(DI)(BX*1), maxima, Y5 \
	VMOVUPD Y3, vectorCell_sum(DI)(BX*1)         \
	VMOVUPD Y4, vectorCell_min(DI)(BX*1)         \
	VMOVUPD Y5, vectorCell_max(DI)(BX*1)

// COLUMNS reads the addresses of the four columns at DX, for GATHER.
#define COLUMNS \
	MOVQ 0(DX), R9   \
	MOVQ 24(DX), R11 \
	MOVQ 48(DX), R12 \
	MOVQ 72(DX), R13

// GATHER reads the values of rows[i] into Y0.
#define GATHER \
	MOVL        (R8)(AX*4), R10       \
	VMOVSD      (R9)(R10*8), X0       \
	VMOVHPD     (R11)(R10*8), X0, X0  \
	VMOVSD      (R12)(R10*8), X1      \
	VMOVHPD     (R13)(R10*8), X1, X1  \
	VINSERTF128 $1, X1, Y0, Y0

TEXT ·addColumnsAVX2(SB), NOSPLIT, $0-80
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from+48(FP), DX
	MOVQ rows_base+56(FP), R8
	COLUMNS
	XORQ AX, AX
	JMP  test

loop:
	GATHER
	MERGE_VECTORS(Y0, Y0, Y0)
	INCQ AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET

TEXT ·addVectorsAVX2(SB), NOSPLIT, $0-96
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from_base+48(FP), DX
	MOVQ rows_base+72(FP), R8
	XORQ AX, AX
	JMP  test

loop:
	MOVL       (R8)(AX*4), R10
	SHLQ       $5, R10
	VMOVUPD    (DX)(R10*1), Y0
	PREFETCHT0 2048(DX)(R10*1)
	MERGE_VECTORS(Y0, Y0, Y0)
	INCQ       AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET

TEXT ·addVectorCellsAVX2(SB), NOSPLIT, $0-72
	MOVQ cells_base+0(FP), DI
	MOVQ groups_base+24(FP), SI
	MOVQ groups_len+32(FP), CX
	MOVQ from_base+48(FP), DX
	XORQ AX, AX
	JMP  test

loop:
	VMOVUPD vectorCell_sum(DX), Y0
	VMOVUPD vectorCell_min(DX), Y1
	VMOVUPD vectorCell_max(DX), Y2
	MERGE_VECTORS(Y0, Y1, Y2)
	ADDQ    $vectorCell__size, DX
	INCQ    AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET

// Here DI = to and SI = slots. Each partition's slots are filled in order, but there
// are too many partitions for the processor to notice, so the loop prefetches.
TEXT ·scatterAVX2(SB), NOSPLIT, $0-80
	MOVQ to_base+0(FP), DI
	MOVQ slots_base+24(FP), SI
	MOVQ slots_len+32(FP), CX
	MOVQ from+48(FP), DX
	MOVQ rows_base+56(FP), R8
	COLUMNS
	XORQ AX, AX
	JMP  test

loop:
	GATHER
	MOVL       (SI)(AX*4), BX
	SHLQ       $5, BX
	VMOVUPD    Y0, (DI)(BX*1)
	PREFETCHT0 128(DI)(BX*1)
	INCQ       AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET

// Here SI = sizes, DX = f, Y0 = origin, and Y1 to Y4 are the sums. DI steps through f's field of the cells.
TEXT ·powerSumsAVX2(SB), NOSPLIT, $0-216
	MOVQ    cells_base+0(FP), DI
	MOVQ    cells_len+8(FP), CX
	MOVQ    sizes_base+24(FP), SI
	MOVBLZX f+48(FP), DX
	LEAQ    origin+56(FP), AX
	VMOVUPD (AX), Y0
	VXORPD  Y1, Y1, Y1
	VXORPD  Y2, Y2, Y2
	VXORPD  Y3, Y3, Y3
	VXORPD  Y4, Y4, Y4
	VXORPD  Y7, Y7, Y7
	LEAQ    vectorCell_min(DI), R8
	LEAQ    vectorCell_max(DI), R9
	CMPQ    DX, $const_Min
	CMOVQEQ R8, DI
	CMPQ    DX, $const_Max
	CMOVQEQ R9, DI
	XORQ    AX, AX
	JMP     test

loop:
	VMOVUPD      (DI), Y5
	CMPQ         DX, $const_Avg
	JNE          powers
	MOVL         (SI)(AX*4), BX
	VCVTSI2SDQ   BX, X7, X6
	VBROADCASTSD X6, Y6
	VDIVPD       Y6, Y5, Y5

powers:
	VSUBPD Y0, Y5, Y5 // d
	VMULPD Y5, Y5, Y6 // d²
	VADDPD Y5, Y1, Y1
	VADDPD Y6, Y2, Y2
	VMULPD Y6, Y5, Y5 // d³
	VMULPD Y6, Y6, Y6 // d⁴
	VADDPD Y5, Y3, Y3
	VADDPD Y6, Y4, Y4
	ADDQ   $vectorCell__size, DI
	INCQ   AX

test:
	CMPQ    AX, CX
	JLT     loop
	LEAQ    sums+88(FP), AX
	VMOVUPD Y1, 0(AX)
	VMOVUPD Y2, 32(AX)
	VMOVUPD Y3, 64(AX)
	VMOVUPD Y4, 96(AX)
	VZEROUPPER
	RET
