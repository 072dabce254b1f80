#include "textflag.h"

// ARGS3 loads three slices: DI and CX, SI and DX, BX and AX as base and length.
#define ARGS3(dst, dstlen, a, alen, b, blen) \
	MOVQ dst, DI; MOVQ dstlen, CX; MOVQ a, SI; MOVQ alen, DX; MOVQ b, BX; MOVQ blen, AX

#define MULADD(scalar, v, sum) VBROADCASTSD scalar, Y9; VFMADD231PD v, Y9, sum
#define ZERO4(a, b, c, d) VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d
#define STORE4(a, b, c, d, at) VMOVUPD a, at(DI); VMOVUPD b, (at+32)(DI); VMOVUPD c, (at+64)(DI); VMOVUPD d, (at+96)(DI)

// func matVecAVX2(dst []Lanes, m []float64, src []Lanes)
TEXT ·matVecAVX2(SB), NOSPLIT, $0-72
	ARGS3(dst_base+0(FP), dst_len+8(FP), m_base+24(FP), m_len+32(FP), src_base+48(FP), src_len+56(FP))
	LEAQ (AX*8), DX       // bytes in a row
	LEAQ (DX)(DX*2), R13  // bytes in three
	LEAQ (BX)(DX*4), R12  // end of src

eightRows:
	CMPQ CX, $8
	JLT  fourRows
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)
	MOVQ SI, R8
	LEAQ (SI)(DX*4), R9
	MOVQ BX, R11

eightColumn:
	VMOVUPD (R11), Y8
	MULADD((R8), Y8, Y0)
	MULADD((R8)(DX*1), Y8, Y1)
	MULADD((R8)(DX*2), Y8, Y2)
	MULADD((R8)(R13*1), Y8, Y3)
	MULADD((R9), Y8, Y4)
	MULADD((R9)(DX*1), Y8, Y5)
	MULADD((R9)(DX*2), Y8, Y6)
	MULADD((R9)(R13*1), Y8, Y7)
	ADDQ $8, R8
	ADDQ $8, R9
	ADDQ $32, R11
	CMPQ R11, R12
	JNE  eightColumn
	STORE4(Y0, Y1, Y2, Y3, 0)
	STORE4(Y4, Y5, Y6, Y7, 128)
	ADDQ $256, DI
	LEAQ (SI)(DX*8), SI
	SUBQ $8, CX
	JMP  eightRows

fourRows:
	CMPQ CX, $4
	JLT  oneRow
	ZERO4(Y0, Y1, Y2, Y3)
	MOVQ BX, R11

fourColumn:
	VMOVUPD (R11), Y8
	MULADD((SI), Y8, Y0)
	MULADD((SI)(DX*1), Y8, Y1)
	MULADD((SI)(DX*2), Y8, Y2)
	MULADD((SI)(R13*1), Y8, Y3)
	ADDQ $8, SI
	ADDQ $32, R11
	CMPQ R11, R12
	JNE  fourColumn
	STORE4(Y0, Y1, Y2, Y3, 0)
	ADDQ $128, DI
	ADDQ R13, SI
	SUBQ $4, CX

oneRow:
	TESTQ  CX, CX
	JZ     done
	VXORPD Y0, Y0, Y0
	MOVQ   BX, R11

oneColumn:
	MULADD((SI), (R11), Y0)
	ADDQ    $8, SI
	ADDQ    $32, R11
	CMPQ    R11, R12
	JNE     oneColumn
	VMOVUPD Y0, (DI)
	ADDQ    $32, DI
	DECQ    CX
	JMP     oneRow

done:
	VZEROUPPER
	RET

// OUTER runs entry, which reads a[i] in Y0 and b[j] at (R8), and leaves dst's value in Y1.
#define OUTER(entry) \
row: \
	VMOVUPD (SI), Y0; MOVQ BX, R8; MOVQ AX, R9 \
column: \
	entry; VMOVUPD Y1, (DI); ADDQ $32, R8; ADDQ $32, DI; DECQ R9; JNZ column \
	ADDQ $32, SI; DECQ DX; JNZ row \
	VZEROUPPER

#define PRODUCT VMULPD (R8), Y0, Y1
#define ADDPRODUCT VMOVUPD (DI), Y1; VFMADD231PD (R8), Y0, Y1

// func outerAVX2(dst, a, b []Lanes)
TEXT ·outerAVX2(SB), NOSPLIT, $0-72
	ARGS3(dst_base+0(FP), dst_len+8(FP), a_base+24(FP), a_len+32(FP), b_base+48(FP), b_len+56(FP))
	OUTER(PRODUCT)
	RET

// func addOuterAVX2(dst, a, b []Lanes)
TEXT ·addOuterAVX2(SB), NOSPLIT, $0-72
	ARGS3(dst_base+0(FP), dst_len+8(FP), a_base+24(FP), a_len+32(FP), b_base+48(FP), b_len+56(FP))
	OUTER(ADDPRODUCT)
	RET

// EACH runs body CX times, with AX as the byte offset of the element.
#define EACH(body) \
	XORQ AX, AX \
each: \
	body; ADDQ $32, AX; DECQ CX; JNZ each

// Swapping two sums halves the chain of dependent additions.
#define DOT VMOVUPD (SI)(AX*1), Y2; VFMADD132PD (BX)(AX*1), Y0, Y2; VMOVAPD Y1, Y0; VMOVAPD Y2, Y1
#define TOTAL VADDPD (SI)(AX*1), Y0, Y2; VMOVAPD Y1, Y0; VMOVAPD Y2, Y1

// func dotAVX2(dst *Lanes, a, b []Lanes)
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ    dst+0(FP), DI
	MOVQ    a_base+8(FP), SI
	MOVQ    a_len+16(FP), CX
	MOVQ    b_base+32(FP), BX
	ZERO4(Y0, Y1, Y2, Y3)
	EACH(DOT)
	VADDPD  Y0, Y1, Y0
	VMOVUPD Y0, (DI)
	VZEROUPPER
	RET

// func totalAVX2(dst *Lanes, v []Lanes)
TEXT ·totalAVX2(SB), NOSPLIT, $0-32
	MOVQ    dst+0(FP), DI
	MOVQ    v_base+8(FP), SI
	MOVQ    v_len+16(FP), CX
	ZERO4(Y0, Y1, Y2, Y3)
	EACH(TOTAL)
	VADDPD  Y0, Y1, Y0
	VMOVUPD Y0, (DI)
	VZEROUPPER
	RET

#define CROSS \
	VMOVUPD (BX)(AX*1), Y8 \
	MULADD((SI)(AX*1), Y8, Y0); MULADD(8(SI)(AX*1), Y8, Y1); MULADD(16(SI)(AX*1), Y8, Y2); MULADD(24(SI)(AX*1), Y8, Y3)

// func crossAVX2(dst *[4]Lanes, a, b []Lanes)
TEXT ·crossAVX2(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), DI
	MOVQ a_base+8(FP), SI
	MOVQ a_len+16(FP), CX
	MOVQ b_base+32(FP), BX
	ZERO4(Y0, Y1, Y2, Y3)
	EACH(CROSS)
	STORE4(Y0, Y1, Y2, Y3, 0)
	VZEROUPPER
	RET

// SAFEDIV divides Y0 by Y1, giving 0 where Y1 is not above Y7.
#define SAFEDIV VCMPPD $0x1e, Y7, Y1, Y2; VDIVPD Y1, Y0, Y0; VANDPD Y2, Y0, Y0
#define LOAD VMOVUPD (SI)(AX*1), Y0
#define SAVE VMOVUPD Y0, (DI)(AX*1)
#define MUL LOAD; VMULPD (BX)(AX*1), Y0, Y0; SAVE
#define DIV LOAD; VMOVUPD (BX)(AX*1), Y1; SAFEDIV; SAVE
#define ADDPOSITIVE LOAD; VADDPD (BX)(AX*1), Y0, Y0; VMAXPD Y7, Y0, Y0; SAVE
#define WEIGHT VBROADCASTSD (BX), Y0; VMULPD (SI)(AX*1), Y0, Y0; SAVE; ADDQ $8, BX
#define RESCALE VMULPD (DI)(AX*1), Y3, Y0; SAVE

// func mulAVX2(dst, a, b []Lanes)
TEXT ·mulAVX2(SB), NOSPLIT, $0-72
	ARGS3(dst_base+0(FP), dst_len+8(FP), a_base+24(FP), a_len+32(FP), b_base+48(FP), b_len+56(FP))
	EACH(MUL)
	VZEROUPPER
	RET

// func divAVX2(dst, a, b []Lanes, least float64)
TEXT ·divAVX2(SB), NOSPLIT, $0-80
	ARGS3(dst_base+0(FP), dst_len+8(FP), a_base+24(FP), a_len+32(FP), b_base+48(FP), b_len+56(FP))
	VBROADCASTSD least+72(FP), Y7
	EACH(DIV)
	VZEROUPPER
	RET

// func addPositiveAVX2(dst, a, b []Lanes)
TEXT ·addPositiveAVX2(SB), NOSPLIT, $0-72
	ARGS3(dst_base+0(FP), dst_len+8(FP), a_base+24(FP), a_len+32(FP), b_base+48(FP), b_len+56(FP))
	VXORPD Y7, Y7, Y7
	EACH(ADDPOSITIVE)
	VZEROUPPER
	RET

// func weightAVX2(dst, a []Lanes, w []float64)
TEXT ·weightAVX2(SB), NOSPLIT, $0-72
	ARGS3(dst_base+0(FP), dst_len+8(FP), a_base+24(FP), a_len+32(FP), w_base+48(FP), w_len+56(FP))
	EACH(WEIGHT)
	VZEROUPPER
	RET

// func rescaleAVX2(v []Lanes, from, to *Lanes, least float64)
TEXT ·rescaleAVX2(SB), NOSPLIT, $0-48
	MOVQ         v_base+0(FP), DI
	MOVQ         v_len+8(FP), CX
	MOVQ         from+24(FP), SI
	MOVQ         to+32(FP), BX
	VBROADCASTSD least+40(FP), Y7
	VMOVUPD      (BX), Y0
	VMOVUPD      (SI), Y1
	SAFEDIV
	VMOVAPD      Y0, Y3
	EACH(RESCALE)
	VZEROUPPER
	RET
