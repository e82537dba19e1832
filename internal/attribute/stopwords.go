package attribute

import "strings"

// stopWords carry grammar rather than content, in the languages that graphs use
// most. Words of one or two letters are dropped by their length.
var stopWords = setOf(`
	about above across after again against all almost along already also although always among and another
	any are around because been before being below between both but came can could did does done down during
	each either else etc even ever every few for from further had has have having her here hers him his how
	however include included includes including into its itself just known later least less like made make
	many may might more most much must near neither nor not now off often once one only onto other others our
	out over own per same several shall she should since some still such than that the their them then there
	these they this those though three through thus too two under until upon use used uses using very via was
	well were what when where whereas whether which while who whom whose why will with within without would
	yet you your especially particularly mainly mostly http https www

	aber als auch auf aus bei bis das dass dem den der des die durch ein eine einem einen einer eines für hat
	ist mit nach nicht noch oder sich sie sind über und vom von vor war werden wie wird wurde zum zur

	aux avec ces cette dans des elle entre est été était leur les mais ont par pas plus pour que qui sans ses
	son sont sous sur une

	como con del desde ella era esta este fue las los más para pero por ser sin sobre sus una uno

	alla che dal dalla degli dei della delle gli nel nella non sono stato sua suo tra

	aos com das dos foi mais não nas nos pela pelo são seu uma

	aan bij dat door een het hij met naar niet ook uit van voor werd zijn

	att det ett för från har med och som till var

	был была было для его или как она они при что это
`)

func setOf(words string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
