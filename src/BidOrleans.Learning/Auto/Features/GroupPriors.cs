using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// The prior variance of a row's weights, for each group of rows. It says how much a field matters, and so how far one
/// outcome moves a value that is new.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class GroupPriors(KeyIndex groups, Vector256<float>[] variances)
{
    /// <summary>Fields past this many share the last group.</summary>
    public const int MaxGroups = 4096;

    private Vector256<float>[] variances = variances;

    [ProtoMember(1)]
    public KeyIndex Groups { get; } = groups;

    public Span<Vector256<float>> Variances => variances.AsSpan(0, Groups.Count);

    [ProtoMember(2)]
    public RawArray<Vector256<float>> StoredVariances
    {
        get => new(variances, Groups?.Count ?? 0);
        init => variances = value.Items;
    }

    public static GroupPriors Empty() => new(new([]), []);

    [ProtoAfterDeserialization]
    public void Check()
    {
        StoredModel.Require(Groups is not null && variances?.Length == Groups.Count, "priors");
        foreach (var group in Groups.Keys)
            StoredModel.Require(TermKey.KindOfGroup(group) <= TermKind.Category, "priors");
    }

    public GroupPriors Copy() => new(Groups.Copy(), [.. Variances]);

    /// <summary>A field that has never been seen adds no uncertainty, since nothing says that it matters.</summary>
    public Vector256<float> OfUnseen(ulong key) =>
        Groups.Find(TermKey.Group(key)) is >= 0 and var group ? variances[group] : default;

    public int Add(ulong group, Vector256<float> variance)
    {
        if (Groups.Count == variances.Length)
            Array.Resize(ref variances, Math.Max(16, 2 * Groups.Count));
        variances[Groups.Count] = variance;
        return Groups.Add(group);
    }
}
