namespace BidOrleans.Learning.Auto;

/// <summary>
/// What one fit of <c>auto</c> leaves for the next: all that the campaign has learned, whether or not it is serving.
/// </summary>
[ProtoContract]
internal sealed class AutoCheckpoint : Checkpoint
{
    [ProtoMember(1)]
    public required OnlineLearner Learner { get; init; }

    [ProtoMember(2)]
    public required PriceAudit Audit { get; init; }

    [ProtoMember(3)]
    public required CalibrationTrainer Calibration { get; init; }

    /// <summary>How many outcomes the learner was initialized on.</summary>
    [ProtoMember(4)]
    public required long InitializedOn { get; init; }

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(Learner is not null && Audit is not null && Calibration is not null, "checkpoint");

    public AutoSnapshot ToSnapshot() =>
        new(Learner.Model.Freeze(), Calibration.Fit(), Learner.PlanExploration(Audit.NeedsProbes), Audit.LosesTies);
}
