using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// The prior variance of a row's weights, for each group of rows. It says how much a field matters, and so how far one
/// outcome moves a value that is new.
/// </summary>
internal sealed class GroupPriors(KeyIndex groups, Vector256<float>[] variances)
{
    /// <summary>Fields past this many share the last group.</summary>
    public const int MaxGroups = 4096;

    private Vector256<float>[] variances = variances;

    public KeyIndex Groups => groups;

    public Span<Vector256<float>> Variances => variances.AsSpan(0, groups.Count);

    public static GroupPriors Empty() => new(new([]), []);

    public static GroupPriors Read(BinaryReader reader) =>
        new(new(reader.ReadArray<ulong>()), reader.ReadArray<Vector256<float>>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(groups.Keys);
        writer.WriteArray<Vector256<float>>(Variances);
    }

    public GroupPriors Copy() => new(groups.Copy(), [.. Variances]);

    /// <summary>A field that has never been seen adds no uncertainty, since nothing says that it matters.</summary>
    public Vector256<float> OfUnseen(ulong key) =>
        groups.Find(TermKey.Group(key)) is >= 0 and var group ? variances[group] : default;

    public int Add(ulong group, Vector256<float> variance)
    {
        if (groups.Count == variances.Length)
            Array.Resize(ref variances, Math.Max(16, 2 * groups.Count));
        variances[groups.Count] = variance;
        return groups.Add(group);
    }
}
