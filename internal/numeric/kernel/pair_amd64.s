#include "go_asm.h"
#include "textflag.h"

// WEIGH2 weighs the lanes at src by Y14 and by Y13, and leaves the sums as [first, second, first, second].
#define WEIGH2(src, out) \
	VMULPD src, Y14, out; VMULPD src, Y13, Y3; VHADDPD Y3, out, out \
	VPERM2F128 $1, out, out, Y3; VADDPD Y3, out, out

// func setDiagonalAVX2(op *Operator, span *Span, field *Profile, start, slope *Lanes)
TEXT ·setDiagonalAVX2(SB), NOSPLIT, $256-40
	MOVQ         op+0(FP), DI
	MOVQ         field+16(FP), SI
	MOVQ         start+24(FP), AX
	VMOVUPD      (AX), Y14
	MOVQ         slope+32(FP), AX
	VMOVUPD      (AX), Y13
	VMOVUPD      Operator_Rates(DI), Y12
	MOVQ         $0x3fe0000000000000, AX // one half
	VMOVQ        AX, X11
	VBROADCASTSD X11, Y11
	VPCMPEQD     Y10, Y10, Y10
	VPSRLQ       $1, Y10, Y10            // clears the sign
	VMOVAPD      Y10, Y7                 // a NaN, which the first minimum and maximum replace
	VMOVAPD      Y10, Y8
	VXORPD       Y9, Y9, Y9
	XORQ         AX, AX

kind:
	WEIGH2(512(SI)(AX*1), Y0)
	VMOVUPD Y0, (SP)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, $256
	JNE     kind
	XORQ    AX, AX
	XORQ    CX, CX

state:
	WEIGH2((SI)(AX*1), Y0)
	MOVBQZX      Operator_Kinds(DI)(CX*1), DX
	SHLQ         $5, DX
	VBROADCASTSD (SP)(DX*1), Y4
	VBROADCASTSD 8(SP)(DX*1), Y5
	VMOVDDUP     Y0, Y1
	VPERMILPD    $15, Y0, Y2
	VFMADD231PD  Y12, Y1, Y4
	VFMADD231PD  Y12, Y2, Y5
	VMOVUPD      Y4, Operator_Start(DI)(AX*1)
	VMOVUPD      Y5, Operator_Slope(DI)(AX*1)
	VFMADD231PD  Y11, Y5, Y4
	VANDPD       Y10, Y5, Y5
	VMINPD       Y4, Y7, Y7
	VMAXPD       Y4, Y8, Y8
	VMAXPD       Y5, Y9, Y9
	ADDQ         $32, AX
	INCQ         CX
	CMPQ         CX, $16
	JNE          state
	MOVQ         span+8(FP), AX
	VMOVUPD      Y7, Span_Low(AX)
	VMOVUPD      Y8, Span_High(AX)
	VMOVUPD      Y9, Span_Slope(AX)
	VZEROUPPER
	RET

// In seriesAVX2, SI is the last term, with the one before it 512 bytes lower and the next 512 higher.
// A row is the four states that share a 5' base: their values are in Y7-Y10 and their sums in Y11-Y14.
#define AC Y0
#define AG Y1
#define AU Y2
#define CG Y3
#define CU Y4
#define GU Y5

#define DIAGONAL(x, value, sum) \
	VMOVUPD (32*(x))(SI), value; VMOVUPD (32*(x)-512)(SI), sum \
	VMULPD (Operator_Slope+32*(x))(DI), sum, sum; VFMADD231PD (Operator_Start+32*(x))(DI), value, sum

#define BOTH(rate, a, asum, b, bsum) VFMADD231PD rate, a, bsum; VFMADD231PD rate, b, asum

// ROW starts the sums with the diagonal and the jumps of the 3' base.
#define ROW(a) \
	DIAGONAL(4*a, Y7, Y11); DIAGONAL(4*a+1, Y8, Y12); DIAGONAL(4*a+2, Y9, Y13); DIAGONAL(4*a+3, Y10, Y14) \
	BOTH(AC, Y7, Y11, Y8, Y12); BOTH(GU, Y9, Y13, Y10, Y14) \
	BOTH(AG, Y7, Y11, Y9, Y13); BOTH(CU, Y8, Y12, Y10, Y14) \
	BOTH(AU, Y7, Y11, Y10, Y14); BOTH(CG, Y8, Y12, Y9, Y13)

// FIVE adds the jumps of the 5' base to b.
#define FIVE(b, rate) \
	VFMADD231PD (128*b)(SI), rate, Y11; VFMADD231PD (128*b+32)(SI), rate, Y12 \
	VFMADD231PD (128*b+64)(SI), rate, Y13; VFMADD231PD (128*b+96)(SI), rate, Y14

// DOUBLES adds three double substitutions, each a coupling and a state, and MORE a fourth to the same sum in Y7.
#define MORE(c, y) VMOVUPD (32*y)(SI), Y8; VFMADD231PD (Operator_Coupling+32*c)(DI), Y8, Y7
#define DOUBLES(c1, y1, c2, y2, c3, y3) \
	VMOVUPD (32*y1)(SI), Y7; VMULPD (Operator_Coupling+32*c1)(DI), Y7, Y7; MORE(c2, y2); MORE(c3, y3)

#define FINISH(x, sum) VMULPD Y6, sum, sum; VMOVUPD sum, (512+32*(x))(SI)
#define ENDROW(a) FINISH(4*a, Y11); FINISH(4*a+1, Y12); FINISH(4*a+2, Y13); FINISH(4*a+3, Y14)

// func seriesAVX2(op *Operator, terms []State, length, shift float64)
TEXT ·seriesAVX2(SB), NOSPLIT, $0-48
	MOVQ         op+0(FP), DI
	MOVQ         terms_base+8(FP), SI
	MOVQ         terms_len+16(FP), CX
	VBROADCASTSD shift+40(FP), Y6
	XORQ         AX, AX

subtract:
	VMOVUPD Operator_Start(DI)(AX*1), Y7
	VSUBPD  Y6, Y7, Y7
	VMOVUPD Y7, Operator_Start(DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, $512
	JNE     subtract
	VMOVUPD (Operator_Coupling+0)(DI), AC
	VMOVUPD (Operator_Coupling+32)(DI), AG
	VMOVUPD (Operator_Coupling+64)(DI), AU
	VMOVUPD (Operator_Coupling+96)(DI), CG
	VMOVUPD (Operator_Coupling+128)(DI), CU
	VMOVUPD (Operator_Coupling+160)(DI), GU
	DECQ    CX
	MOVQ    $1, AX

term:
	ADDQ         $512, SI
	VMOVSD       length+32(FP), X6
	VCVTSI2SDQ   AX, X6, X7
	VDIVSD       X7, X6, X6
	VBROADCASTSD X6, Y6

	ROW(0); FIVE(1, AC); FIVE(2, AG); FIVE(3, AU)
	DOUBLES(8, 6, 6, 9, 9, 12); MORE(10, 14); VADDPD Y7, Y14, Y14
	ENDROW(0)

	ROW(1); FIVE(0, AC); FIVE(2, CG); FIVE(3, CU)
	DOUBLES(8, 3, 11, 9, 14, 11); MORE(7, 12); VADDPD Y7, Y13, Y13
	ENDROW(1)

	ROW(2); FIVE(0, AG); FIVE(1, CG); FIVE(3, GU)
	DOUBLES(6, 3, 11, 6, 12, 12); MORE(13, 14); VADDPD Y7, Y12, Y12
	DOUBLES(14, 6, 15, 12, 16, 14); VADDPD Y7, Y14, Y14
	ENDROW(2)

	ROW(3); FIVE(0, AU); FIVE(1, CU); FIVE(2, GU)
	DOUBLES(9, 3, 7, 6, 12, 9); MORE(15, 11); VADDPD Y7, Y11, Y11
	DOUBLES(10, 3, 13, 9, 16, 11); VADDPD Y7, Y13, Y13
	ENDROW(3)

	INCQ AX
	CMPQ AX, CX
	JNE  term
	VZEROUPPER
	RET

#define EIGHT(do) do(0, Y0); do(32, Y1); do(64, Y2); do(96, Y3); do(128, Y4); do(160, Y5); do(192, Y6); do(224, Y7)
#define CLEAR(at, sum) VXORPD sum, sum, sum
#define ACCUMULATE(at, sum) VFMADD231PD at(R8), Y8, sum
#define KEEP(at, sum) VMOVUPD sum, at(DI)

// func combineAVX2(dst *State, terms []State, weights []float64)
TEXT ·combineAVX2(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), DI
	MOVQ terms_base+8(FP), SI
	MOVQ terms_len+16(FP), CX
	MOVQ weights_base+32(FP), BX
	MOVQ $2, DX

half:
	EIGHT(CLEAR)
	MOVQ SI, R8
	XORQ AX, AX

term:
	VBROADCASTSD (BX)(AX*8), Y8
	EIGHT(ACCUMULATE)
	ADDQ         $512, R8
	INCQ         AX
	CMPQ         AX, CX
	JNE          term
	EIGHT(KEEP)
	ADDQ         $256, DI
	ADDQ         $256, SI
	DECQ         DX
	JNZ          half
	VZEROUPPER
	RET

#define MU(p, out) VMOVUPD (512*p)(SI)(AX*1), out; VMULPD (512*p)(BX)(AX*1), out, out
#define NOKIND(at, unused) VMOVUPD Y0, (512+at)(DI)

// func marginalsAVX2(op *Operator, profile *Profile, marginal *State, alpha, rho *[4]State)
TEXT ·marginalsAVX2(SB), NOSPLIT, $0-40
	MOVQ         op+0(FP), R8
	MOVQ         profile+8(FP), DI
	MOVQ         marginal+16(FP), R9
	MOVQ         alpha+24(FP), SI
	MOVQ         rho+32(FP), BX
	VBROADCASTSD (Operator_Rates+0)(R8), Y8
	VBROADCASTSD (Operator_Rates+8)(R8), Y9
	VBROADCASTSD (Operator_Rates+16)(R8), Y10
	VBROADCASTSD (Operator_Rates+24)(R8), Y11
	VXORPD       Y0, Y0, Y0
	EIGHT(NOKIND)
	XORQ         AX, AX
	XORQ         CX, CX

state:
	MU(0, Y0); MU(1, Y1); MU(2, Y2); MU(3, Y3)

	// Transpose, so that a register is a class and a lane is a time.
	VUNPCKLPD   Y1, Y0, Y4
	VUNPCKHPD   Y1, Y0, Y5
	VUNPCKLPD   Y3, Y2, Y6
	VUNPCKHPD   Y3, Y2, Y7
	VPERM2F128  $0x20, Y6, Y4, Y0
	VPERM2F128  $0x20, Y7, Y5, Y1
	VPERM2F128  $0x31, Y6, Y4, Y2
	VPERM2F128  $0x31, Y7, Y5, Y3
	VMULPD      Y8, Y0, Y4
	VFMADD231PD Y9, Y1, Y4
	VFMADD231PD Y10, Y2, Y4
	VFMADD231PD Y11, Y3, Y4
	VMOVUPD     Y4, (DI)(AX*1)
	VADDPD      Y1, Y0, Y0
	VADDPD      Y3, Y2, Y2
	VADDPD      Y2, Y0, Y0
	VMOVUPD     Y0, (R9)(AX*1)
	MOVBQZX     Operator_Kinds(R8)(CX*1), DX
	SHLQ        $5, DX
	VADDPD      512(DI)(DX*1), Y0, Y0
	VMOVUPD     Y0, 512(DI)(DX*1)
	ADDQ        $32, AX
	INCQ        CX
	CMPQ        CX, $16
	JNE         state
	VZEROUPPER
	RET

#define INDEX(field, out) MOVBQZX field(R10), out; SHLQ $5, out
#define FLOW(p, weight) VMULPD (512*p)(SI)(AX*1), weight, Y1; VFMADD231PD (512*p)(BX)(DX*1), Y1, Y0

// func addFlowsAVX2(op *Operator, flows *[len(Moves)]Lanes, alpha, rho *[4]State, weights *Lanes, moves []Move)
TEXT ·addFlowsAVX2(SB), NOSPLIT, $0-64
	MOVQ         op+0(FP), R8
	MOVQ         flows+8(FP), DI
	MOVQ         alpha+16(FP), SI
	MOVQ         rho+24(FP), BX
	MOVQ         weights+32(FP), AX
	MOVQ         moves_base+40(FP), R10
	MOVQ         moves_len+48(FP), CX
	VBROADCASTSD (AX), Y8
	VBROADCASTSD 8(AX), Y9
	VBROADCASTSD 16(AX), Y10
	VBROADCASTSD 24(AX), Y11

move:
	INDEX(Move_From, AX)
	INDEX(Move_To, DX)
	INDEX(Move_Coupling, R9)
	VXORPD      Y0, Y0, Y0
	FLOW(0, Y8); FLOW(1, Y9); FLOW(2, Y10); FLOW(3, Y11)
	VMOVUPD     (DI), Y1
	VFMADD231PD Operator_Coupling(R8)(R9*1), Y0, Y1
	VMOVUPD     Y1, (DI)
	ADDQ        $32, DI
	ADDQ        $Move__size, R10
	DECQ        CX
	JNZ         move
	VZEROUPPER
	RET
