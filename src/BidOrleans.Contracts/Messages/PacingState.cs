using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>What a campaign's pacer has learned, as its state keeps it.</summary>
/// <param name="Budget">The budget that it was following. With only a target, it has no limit.</param>
/// <param name="Pacer">As the journal encodes it.</param>
/// <param name="Points">Spend against plan, over time.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.pacing")]
internal sealed record PacingState(
    [property: Id(0)] Budget Budget,
    [property: Id(1)] byte[] Pacer,
    [property: Id(2)] BudgetPoint[] Points
)
{
    [Id(3)]
    public double? TargetReturn { get; init; }

    [Id(4)]
    public double HoldoutShare { get; init; }
}

/// <summary>A budget's spend and plan at one time: the total's or, if there is only a daily one, that day's.</summary>
/// <param name="Time">When it was noted.</param>
/// <param name="Spent">What had been spent.</param>
/// <param name="Planned">What the plan would have spent.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.budget-point")]
internal sealed record BudgetPoint(
    [property: Id(0)] DateTimeOffset Time,
    [property: Id(1)] double Spent,
    [property: Id(2)] double Planned
);
