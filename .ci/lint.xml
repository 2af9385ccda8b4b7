<?xml version="1.0" encoding="UTF-8"?>
<!--
  Compiles a module's main source under javac's lint, Error Prone and NullAway, and fails on any
  warning. -Werror cannot do that: javac 17 always warns that the vector module is incubating, and
  has no switch for it. So this reads javac's output and lets that one warning pass.
-->
<project name="lint" default="lint">
  <available property="has.source" file="${project.build.sourceDirectory}"/>

  <target name="lint" if="has.source">
    <property name="out" location="${project.build.directory}/lint"/>
    <property name="exports" value="-J--add-exports=jdk.compiler/com.sun.tools.javac"/>
    <property name="opens" value="-J--add-opens=jdk.compiler/com.sun.tools.javac"/>
    <delete dir="${out}" quiet="true"/>
    <mkdir dir="${out}"/>
    <javac srcdir="${project.build.sourceDirectory}" destdir="${out}" fork="true" source="17"
      target="17" encoding="UTF-8" debug="true" includeantruntime="false" failonerror="false"
      errorProperty="failed" classpathref="maven.compile.classpath">
      <compilerarg line="-J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC"/>
      <compilerarg line="${exports}.api=ALL-UNNAMED ${exports}.file=ALL-UNNAMED"/>
      <compilerarg line="${exports}.main=ALL-UNNAMED ${exports}.model=ALL-UNNAMED"/>
      <compilerarg line="${exports}.parser=ALL-UNNAMED ${exports}.processing=ALL-UNNAMED"/>
      <compilerarg line="${exports}.tree=ALL-UNNAMED ${exports}.util=ALL-UNNAMED"/>
      <compilerarg line="${opens}.code=ALL-UNNAMED ${opens}.comp=ALL-UNNAMED"/>
      <compilerarg line="--add-modules=jdk.incubator.vector -proc:none"/>
      <!-- Named one by one, as "all" grows with each JDK. -->
      <compilerarg line="-Xlint:-options,auxiliaryclass,cast,dep-ann,deprecation,divzero,empty"/>
      <compilerarg line="-Xlint:fallthrough,finally,overloads,overrides,rawtypes,removal,static"/>
      <compilerarg line="-Xlint:text-blocks,try,unchecked,varargs"/>
      <compilerarg line="-XDcompilePolicy=simple --should-stop=ifError=FLOW -Xmaxwarns 1000"/>
      <compilerarg value="-processorpath"/>
      <compilerarg pathref="maven.plugin.classpath"/>
      <!-- Arrays in records are how rows travel here, and nothing compares such records. -->
      <compilerarg value="-Xplugin:ErrorProne -XepOpt:NullAway:OnlyNullMarked=true
        -Xep:ArrayRecordComponent:OFF"/>
      <compilerarg value="-Xstdout"/>
      <compilerarg file="${out}/javac.txt"/>
    </javac>
    <loadfile property="findings" srcFile="${out}/javac.txt" quiet="true">
      <filterchain>
        <linecontainsregexp negate="true">
          <regexp pattern="using incubating module|^\d+ warnings?\s*$"/>
        </linecontainsregexp>
      </filterchain>
    </loadfile>
    <fail if="findings" message="Warnings count as errors:${line.separator}${findings}"/>
    <fail if="failed" message="javac failed"/>
  </target>
</project>
