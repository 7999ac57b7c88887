namespace BidOrleans.Learning.Pacing;

/// <summary>All that a <see cref="Pacer"/> has learned, besides its curve.</summary>
[ProtoContract]
internal struct PacerState()
{
    [ProtoMember(1)]
    public ArmPacer Shaded = new(multiplier: 1);

    [ProtoMember(2)]
    public ArmPacer HeldOut = new(multiplier: 1);

    [ProtoMember(3)]
    public SpendPlan Total;

    [ProtoMember(4)]
    public SpendPlan Day;

    [ProtoMember(5)]
    public double YesterdaysLimit;

    [ProtoMember(6)]
    public ValueLevel Values;
}
